import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { blockingPair, loopguard, plainConfig } from '../support/commands.ts';
import { cli, createProject, runners } from '../support/project.ts';
import { describeRepeated, testRepeated } from '../support/repeats.ts';
import { configFor } from './report-support.ts';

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
    expect(entriesIn(project)).toMatchObject([
      { ...entryFor('a'), call: expect.any(String) },
      entryFor('deleted'),
    ]);

    const pruned = await loopguard(project, ['baseline', '--prune']);
    expect(pruned.stdout).toMatch(
      /Removed 1 entry.*\n {2}- src\/deleted\.js[^]*not added:\n {2}! src\/b\.js/,
    );
    expect(pruned.status).toBe(0);
    expect(entriesIn(project)).toMatchObject([entryFor('a')]);
  });

  test("pruning in one package keeps the other packages' entries in a shared baseline", async () => {
    const entries = ['app/a', 'app/deleted', 'app/shared', 'lib/b'].map((name) => ({
      ...entryFor(name.slice(4)),
      file: `${name.replace('/', '/src/')}.js`,
    }));
    const project = createProject({
      'loopguard.config.json': {},
      [FILE]: { version: 1, entries },
      ...Object.fromEntries(Object.entries(plainConfig[runner]).map(([name, text]) => [`app/${name}`, text])),
      ...blockingPair('a', 'app/'),
      ...blockingPair('b', 'lib/'),
      'app/src/shared.js': blockingPair('shared')['src/shared.js'],
      'lib/shared.test.js': "test('reaches into app', () => void require('../app/src/shared.js').shared());",
      'lib/package.json': {},
    });
    const { status, stdout } = await loopguard(project, ['baseline', '--prune'], { cwd: 'app' });
    expect(stdout).toMatch(/Kept 2 entries.*tests of the package in \.\.\/lib did not run/);
    expect(status).toBe(0);
    expect(entriesIn(project)).toEqual(entries.toSpliced(1, 1));
  });

  test("pruning keeps a second suite's entries, and the summary does not advise it", async () => {
    const [config] = Object.keys(configFor(runner));
    const only = (name) =>
      configFor(runner, `${runner === 'jest' ? 'testMatch' : 'include'}: ['**/${name}.test.js']`)[config];
    const start = runner === 'jest' ? 'jest' : 'vitest run';
    const text = baselineOf('a', 'b');
    const project = withBaseline(runner, text, {
      [config]: only('a'),
      [`e2e.${config}`]: only('b'),
      'package.json': { scripts: { test: start, e2e: `${start} --config e2e.${config}` } },
    });
    expect((await project.run(runner)).output).toMatch(/baseline hid 1 call(?![^]*prune)/);
    expect((await loopguard(project, ['baseline', '--prune'])).stdout).toMatch(
      /Kept 1 entry.*the script e2e/,
    );
    expect(project.read(FILE)).toBe(text);
  });

  test('a script with two filtered starts is pruned by what both reach', async () => {
    const start = runner === 'jest' ? 'jest' : 'vitest run';
    const project = withBaseline(runner, baselineOf('a', 'b', 'unused'), {
      'src/unused.js': blockingPair('unused')['src/unused.js'],
      'package.json': {
        scripts: { test: 'run-s test:a test:b', 'test:a': `${start} a.test`, 'test:b': `${start} b.test` },
      },
    });
    const part = await loopguard(project, ['baseline', '--prune', '--script', 'test:a']);
    expect(part.stdout).toContain('Kept 2 entries');
    expect((await loopguard(project, ['baseline', '--prune'])).stdout).toContain('no test reaches it');
    expect(entriesIn(project)).toEqual([entryFor('a'), entryFor('b')]);
  });

  test('pruning keeps the entries of calls that only drops', async () => {
    const config = { 'loopguard.config.json': { only: 'requests' } };
    const project = withBaseline(runner, baselineOf('a', 'deleted'), config);
    expect((await loopguard(project, ['baseline', '--prune'])).stdout).toMatch(
      /Kept 1 entry.*the option only/,
    );
    expect(entriesIn(project)).toEqual([entryFor('a')]);
  });

  test('several writers at once lose nothing', async () => {
    const project = withBaseline(runner, `// ours\n${baselineOf()}`, blockingPair('c'));
    await Promise.all([...'abc'].map((name) => loopguard(project, ['baseline', '--', `${name}.test`])));
    expect(project.read(FILE).match(/ours|src\/\w/g)).toEqual(['ours', 'src/a', 'src/b', 'src/c']);
  });

  test('an entry that is added while the tests run is not pruned', async () => {
    const project = withBaseline(runner, baselineOf('a'), {
      'b.test.js': `test('writes', () => require('node:fs/promises').writeFile('${FILE}', '${baselineOf('a', 'b')}'));`,
    });
    expect((await loopguard(project, ['baseline', '--prune'])).stdout).toContain(
      'changed while the tests ran',
    );
    expect(entriesIn(project)).toHaveLength(2);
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

describeRepeated(runners)('%s', (runner) => {
  testRepeated([
    ['filtered', ['a.test'], {}, 'only some test files ran'],
    ['sharded', ['--shard=1/2'], {}, 'only some shards ran'],
    ['skipping', [], { 'b.test.js': "test.skip('b', () => {});" }, 'some tests were skipped'],
  ])('a %s run prunes only what is gone from the source', async (_, args, files, reason) => {
    const fixed = { 'src/fixed.js': "exports.fixed = () => require('node:fs').promises.stat(__filename);" };
    const project = withBaseline(runner, baselineOf('a', 'b', 'deleted', 'fixed'), { ...fixed, ...files });
    const { status, stdout } = await loopguard(project, ['baseline', '--prune', '--', ...args]);
    expect(stdout).toMatch(new RegExp(`its file is gone[^]*its call is gone[^]*Kept 1 entry.*${reason}`));
    expect(status).toBe(0);
    expect(entriesIn(project)).toEqual([entryFor('a'), entryFor('b')]);
  });

  test('a failed run that can prune nothing says so', async () => {
    const text = baselineOf('a', 'b');
    const project = withBaseline(runner, text, {
      'b.test.js': "test('b', () => { throw new Error('no'); });",
    });
    const { status, stderr } = await loopguard(project, ['baseline', '--prune']);
    expect(stderr).toMatch(/loopguard: nothing was pruned.*1 test failed/);
    expect(status).toBe(2);
    expect(project.read(FILE)).toBe(text);
  });

  test.each([
    [`<<<<<<< ours\n${baselineOf('a')}\n=======\n{\n>>>>>>> theirs\n`, 'merge conflict markers'],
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
    'src/unused.js': blockingPair('unused')['src/unused.js'],
    [FILE]: baselineOf('a', 'b', 'unused'),
  });
  const one = await loopguard(project, ['baseline', '--prune', '--runner', 'jest']);
  expect(one.stdout).toMatch(/Kept 2 entries.*vitest/i);
  expect(entriesIn(project)).toHaveLength(3);

  expect(await loopguard(project, ['baseline', '--prune'])).toMatchObject({ status: 0 });
  expect(entriesIn(project)).toEqual([entryFor('a'), entryFor('b')]);

  const { status, stdout } = await loopguard(project, ['scan', '--runner', 'jest']);
  expect(stdout).toContain('No new findings in 1 guarded test');
  expect(status).toBe(0);
});
