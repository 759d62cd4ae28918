import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { blockingPair, loopguard, plainConfig } from '../support/commands.ts';
import { cli, createProject, runners } from '../support/project.ts';
import { LONG } from '../support/repeats.ts';

const refusal = (text) => ({
  status: 2,
  stderr: expect.stringMatching(new RegExp(`^loopguard: .*${text}.*\n$`, 'm')),
});

test(
  'a report that is cut off, too large or too deep is refused by name, in a small heap',
  LONG,
  async () => {
    const project = createProject({
      'run.json': `{"tool":"loopguard","version":1,"runs":[${'{"name":"项目 ]}","timeline":[[1,2,3]]},'.repeat(3_100_000)}`,
      'deep.json': '['.repeat(1e6),
      'closed.json': '['.repeat(1e6) + ']'.repeat(1e6),
    });
    onTestFinished(() => fs.rmSync(project.at('run.json')));
    const report = (file) => project.exec(['--max-old-space-size=256', cli, 'report', file]);
    expect(fs.statSync(project.at('run.json')).size).toBeGreaterThan(130e6);
    expect(await report('run.json')).toMatchObject(refusal('run.json is cut off'));

    fs.appendFileSync(project.at('run.json'), '{}]}');
    expect(await report('run.json')).toMatchObject(refusal('run.json does not fit.*--max-old-space-size'));
    fs.truncateSync(project.at('run.json'), 501e6);
    expect(await report('run.json')).toMatchObject(refusal('run.json is larger than 500 MB'));
    for (const file of ['deep.json', 'closed.json'])
      expect(await report(file)).toMatchObject(refusal(`${file} is nested more than 100 deep`));
  },
);

test.each([
  ['loopguard.config.json', 16],
  ['loopguard-baseline.json', 64],
])('%s has limits of size and depth', async (file, megabytes) => {
  const project = createProject({
    ...plainConfig[runners.at(-1)],
    ...blockingPair('a'),
    [file]: '['.repeat(1e6),
  });
  expect(await loopguard(project, ['baseline'])).toMatchObject(
    refusal(`${file} is nested more than 100 deep`),
  );
  fs.truncateSync(project.at(file), (megabytes + 1) * 1e6);
  expect(await loopguard(project, ['baseline'])).toMatchObject(
    refusal(`${file} is larger than ${megabytes} MB`),
  );
});
