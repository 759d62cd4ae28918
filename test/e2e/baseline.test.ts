import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { blockingPair, loopguard, plainConfig } from '../support/commands.ts';
import { cli, createProject, runners } from '../support/project.ts';

const FILE = 'loopguard-baseline.json';
const entryFor = (name) => ({ file: `src/${name}.js`, function: name, api: 'fs.statSync' });
const baselineOf = (...names) => JSON.stringify({ version: 1, entries: names.map(entryFor) });
const entriesIn = (project) => JSON.parse(project.read(FILE)).entries;

const withBaseline = (runner, text, files = {}) =>
  createProject({
    ...plainConfig[runner],
    ...blockingPair('a'),
    ...blockingPair('b'),
    [FILE]: text,
    ...files,
  });

// What the command does with a run's report is the same for both runners.
describe(runners.at(-1), () => {
  const runner = runners.at(-1);

  test('adding never removes, and pruning never adds', async () => {
    const project = withBaseline(runner, baselineOf('deleted'));
    const added = await loopguard(project, ['baseline', '--', 'a.test']);
    expect(added.stderr).toContain('There may be more findings');
    expect(added.status).toBe(0);
    expect(entriesIn(project)).toEqual([entryFor('a'), entryFor('deleted')]);

    const pruned = await loopguard(project, ['baseline', '--prune']);
    expect(pruned.stdout).toMatch(
      /Removed 1 entry.*\n {2}- src\/deleted\.js[^]*not added:\n {2}! src\/b\.js/,
    );
    expect(pruned.status).toBe(0);
    expect(entriesIn(project)).toEqual([entryFor('a')]);
  });

  test("pruning in one package keeps the other packages' entries in a shared baseline", async () => {
    const entries = ['app/src/a.js', 'app/src/deleted.js', 'lib/src/b.js'].map((file) => ({
      ...entryFor('a'),
      file,
    }));
    const project = createProject({
      'loopguard.config.json': {},
      [FILE]: { version: 1, entries },
      ...Object.fromEntries(Object.entries(plainConfig[runner]).map(([name, text]) => [`app/${name}`, text])),
      ...blockingPair('a', 'app/'),
      ...blockingPair('b', 'lib/'),
    });
    const { status, stdout } = await loopguard(project, ['baseline', '--prune'], { cwd: 'app' });
    expect(stdout).toContain('Kept 1 entry from outside this package');
    expect(status).toBe(0);
    expect(entriesIn(project)).toEqual([entries[0], entries[2]]);
  });

  test('an interrupted run prunes nothing, and says so', async () => {
    const text = baselineOf('a', 'b', 'deleted');
    const project = withBaseline(runner, text, {
      'b.test.js': `test('waits', async () => {
        await require('node:fs/promises').writeFile('started', '');
        await new Promise((resolve) => setTimeout(resolve, 150_000));
      }, 160_000);`,
    });
    const { child, done } = project.start([cli, 'baseline', '--prune']);
    await vi.waitFor(() => fs.accessSync(project.at('started')), { timeout: 120_000 });
    child.kill('SIGINT');
    const { status, stderr } = await done;
    expect(stderr).toContain('loopguard: the run was interrupted. Nothing was pruned.');
    expect(status).toBe(2);
    expect(project.read(FILE)).toBe(text);
  });
});

describe.each(runners)('%s', (runner) => {
  test.each([
    ['filtered', ['a.test'], {}, 'only some test files ran'],
    ['sharded', ['--shard=1/2'], {}, 'only some shards ran'],
    ['failed', [], { 'b.test.js': "test('b', () => { throw new Error('no'); });" }, '1 test failed'],
  ])('a %s run prunes nothing, and says so', async (_, args, files, reason) => {
    const text = baselineOf('a', 'b', 'deleted');
    const project = withBaseline(runner, text, files);
    const { status, stderr } = await loopguard(project, ['baseline', '--prune', '--', ...args]);
    expect(stderr).toMatch(new RegExp(`loopguard: nothing was pruned.*${reason}`));
    expect(status).toBe(2);
    expect(project.read(FILE)).toBe(text);
  });

  test.each([
    [
      `<<<<<<< ours\n${baselineOf('a')}\n=======\n${baselineOf('b')}\n>>>>>>> theirs\n`,
      'merge conflict markers',
    ],
    ['{ "version": 2, "entries": [] }', 'has version 2'],
  ])('leaves a file that it cannot understand untouched (%#)', async (text, cause) => {
    const project = withBaseline(runner, text);
    const { status, stderr } = await loopguard(project, ['baseline']);
    expect(stderr).toMatch(new RegExp(`\nloopguard: .*${FILE}.*${cause}.*\n$`));
    expect(stderr.split(cause)).toHaveLength(2);
    expect(status).toBe(2);
    expect(project.read(FILE)).toBe(text);
  });
});

test.runIf(runners.length > 1)('with both runners, prunes only what neither of them reaches', async () => {
  const project = createProject({
    ...blockingPair('a'),
    ...blockingPair('b'),
    'vitest.config.mjs': "export default { test: { globals: true, include: ['a.test.js'] } };",
    'jest.config.json': { testMatch: ['**/b.test.js'], transform: {} },
    [FILE]: baselineOf('a', 'b', 'deleted'),
  });
  expect(await loopguard(project, ['baseline', '--prune'])).toMatchObject({ status: 0 });
  expect(entriesIn(project)).toEqual([entryFor('a'), entryFor('b')]);

  const { status, stdout } = await loopguard(project, ['scan', '--runner', 'jest']);
  expect(stdout).toContain('No new findings in 1 guarded test');
  expect(status).toBe(0);
});
