import fs from 'node:fs';
import { expect } from 'vitest';
import { loopguard } from '../support/commands.ts';
import { runners } from '../support/project.ts';
import { testRepeated } from '../support/repeats.ts';
import { calling, guardedProject } from './report-support.ts';

testRepeated(runners)(
  '%s: each start writes its own report into a folder, and report merges them',
  async (runner) => {
    const project = guardedProject(runner, { 'a.test.js': calling('load'), 'b.test.js': calling('exists') });
    const start = (file) => project.run(runner, { args: [file], env: { LOOPGUARD_REPORT: 'out/runs/' } });
    await start('a.test');
    fs.cpSync(project.at('out/runs'), project.at('before'), { recursive: true });
    await start('b.test');
    expect(fs.readdirSync(project.at('out/runs'))).toHaveLength(2);
    project.write({ 'out/runs/notes.txt': 'not a report' });

    const compared = await loopguard(project, [
      'report',
      'out/runs',
      '--against',
      'before/',
      '--format=json',
    ]);
    const { sites, comparison } = JSON.parse(compared.stdout);
    expect(sites.map((site) => site.function).sort()).toEqual(['exists', 'load']);
    expect(comparison).toMatchObject({ new: [{ function: 'exists' }], fixed: [] });
    expect(compared.status).toBe(1);

    fs.mkdirSync(project.at('none'));
    expect(await loopguard(project, ['report', 'out/runs', 'none'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the folder none holds no report'),
    });
  },
);
