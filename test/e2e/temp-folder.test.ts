import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { blockingPair, loopguard } from '../support/commands.ts';
import { binOf, createProject, runners } from '../support/project.ts';

const jestTest = test.runIf(runners.includes('jest'));
const CONFIG = {
  'jest.config.json': { preset: 'loopguard', transform: {}, cacheDirectory: '<rootDir>/.cache' },
};

jestTest('Ctrl-C still ends a Jest that is stuck, and leaves no temporary folder', async () => {
  const project = createProject({
    ...CONFIG,
    'loopguard.config.json': { hangMs: 600_000 },
    'tmp/.keep': '',
    'a.test.js': "test('spins', () => { require('node:fs').writeFileSync('started', 'yes'); for (;;); });",
  });
  const left = () => fs.readdirSync(project.at('tmp')).filter((name) => name.startsWith('loopguard'));
  const { child, done } = project.start([binOf('jest'), '-i'], { env: { TMPDIR: project.at('tmp') } });
  try {
    await vi.waitFor(() => project.read('started'), 120_000);
    expect(left()).toHaveLength(2);
  } finally {
    child.kill('SIGINT');
  }
  await done;
  expect(child.signalCode).toBe('SIGINT');
  await vi.waitFor(() => expect(left()).toEqual([]), 30_000);
});

jestTest('with no temporary folder, Jest is still guarded, and a command says what to do', async () => {
  const project = createProject({ ...CONFIG, ...blockingPair('load') });
  const env = { TMPDIR: project.at('missing') };
  const message = `loopguard: cannot use the temporary folder ${env.TMPDIR}: it does not exist. Set TMPDIR to another folder.\n`;

  const run = await project.run('jest', { env });
  expect(run.output).toContain('fs.statSync');
  expect(run.output).toContain(`${message}Findings still fail tests`);
  expect(run.output).not.toContain('mkdtemp');

  const scan = await loopguard(project, ['scan'], { env });
  expect(scan).toMatchObject({ status: 2, stderr: expect.stringMatching(/another folder\.\n$/) });
  expect(scan.stderr).toContain(message);
});
