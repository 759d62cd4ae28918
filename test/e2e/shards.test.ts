import { expect, test } from 'vitest';
import { cli, runners } from '../support/project';
import { testRepeated } from '../support/repeats';
import { calling, guardedProject, requesting, runWithReport, SERVER } from './report-support';

const files = { 'a.test.js': calling('load'), 'b.test.js': calling('load', 'exists') };

testRepeated(runners)(
  'the shards of a %s suite, run in different checkouts, give one report',
  async (runner) => {
    const [first, second] = [guardedProject(runner, files), guardedProject(runner, files)];
    const shards = await Promise.all(
      [first, second].map((project, index) =>
        runWithReport(project, runner, { args: [`--shard=${index + 1}/2`] }),
      ),
    );
    expect(shards.map(({ report }) => report.summary.incomplete)).toEqual([['shard'], ['shard']]);

    const { stdout, status } = await first.exec([
      cli,
      'report',
      'out/run.json',
      second.at('out/run.json'),
      '--format',
      'json',
    ]);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      summary: { guardedTests: 3, guardedFiles: ['a.test.js', 'b.test.js'], incomplete: [] },
      sites: [
        { api: 'fs.readFileSync', file: 'src/store.js', line: 5, count: 2 },
        { api: 'fs.existsSync', file: 'src/store.js', line: 9, count: 1 },
      ],
    });

    const half = await first.exec([cli, 'report', 'out/run.json']);
    expect(half.stdout).toContain('The run was not complete: only some shards ran.');
  },
);

testRepeated(runners)('the requests of %s shards add up', async (runner) => {
  const project = guardedProject(runner, {
    ...SERVER,
    'a.test.js': requesting('/orders/1', '/terms', '/terms'),
    'b.test.js': requesting('/orders/2', '/orders/3', '/terms', '/terms', '/terms'),
  });
  const shards = await Promise.all(
    [1, 2].map((index) =>
      runWithReport(project, runner, { args: [`--shard=${index}/2`], file: `${index}.json` }),
    ),
  );
  expect(shards[0].stderr).toMatch(/While serving requests\n +1\. GET \/orders\/:id /);
  const { stdout } = await project.exec([cli, 'report', '1.json', '2.json']);
  expect(stdout).toMatch(/1\. GET \/orders\/:id +[\d.]+ ms each +3 of 3 requests\n.*execFileSync/);
  expect(stdout).toMatch(
    /2\. GET \/terms .* first request only \(2 of 5\)\n.*\n +fix +do this once at start-up/,
  );
});

test.runIf(runners.includes('vitest'))("Vitest's own --merge-reports gives a complete report", async () => {
  const project = guardedProject('vitest', files);
  await Promise.all(
    [1, 2].map((index) => project.run('vitest', { args: [`--shard=${index}/2`, '--reporter=blob'] })),
  );
  const { report } = await runWithReport(project, 'vitest', { args: ['--merge-reports'] });
  expect(report.summary).toMatchObject({
    guardedTests: 3,
    sites: 2,
    calls: 3,
    failedTests: 0,
    incomplete: [],
  });
});

test.runIf(runners.includes('vitest'))(
  'a merged report has the stack of a call that the baseline knows',
  async () => {
    const project = guardedProject('vitest', {
      'look.js': `exports.look = () => require('node:fs').statSync('.');`,
      'a.test.js': `test('looks', function caller() { require('./look.js').look(); });`,
      'loopguard-baseline.json': {
        version: 1,
        entries: [{ file: 'look.js', function: 'look', api: 'fs.statSync' }],
      },
    });
    await project.run('vitest', { args: ['--reporter=blob'] });
    const { report } = await runWithReport(project, 'vitest', { args: ['--merge-reports'] });
    expect(report.sites).toMatchObject([
      { baselined: true, stack: [{ function: 'look' }, { function: 'caller' }] },
    ]);
  },
);

testRepeated(runners)('all shards of a filtered %s run are not complete', async (runner) => {
  const { report } = await runWithReport(guardedProject(runner, files), runner, {
    args: ['a.test.js', '--shard=1/1'],
  });
  expect(report.summary.incomplete).toEqual(['filter']);
});
