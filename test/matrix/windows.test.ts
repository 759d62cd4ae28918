// What only Windows can get wrong: the spellings of one path, and scripts that cmd.exe runs.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { loopguard } from '../support/commands';
import { binOf, createProject, node, runners } from '../support/project';
import { READ, runWatched, serverWith } from '../support/servers';
import { toWindows } from '../support/wine';

const npm = path.join(path.dirname(node), 'node_modules/npm/bin/npm-cli.js');
const lines = (...texts) => texts.join('\r\n') + '\r\n';

const setUps = {
  vitest: {
    script: 'vitest run',
    plain: {
      'vitest.config.mjs': lines(
        'export default {',
        '  test: { globals: true, testTimeout: 120_000 },',
        '};',
      ),
    },
    guarded: {
      'vitest.config.mjs': lines(
        "import loopguard from 'loopguard/vitest/plugin';",
        'export default { plugins: [loopguard()], test: { globals: true, testTimeout: 120_000 } };',
      ),
    },
    load: (name) => `import { ${name} } from '../src/${name}.js';`,
  },
  jest: {
    script: 'jest',
    plain: {
      'jest.config.js': lines('module.exports = {', '  transform: {},', '  testTimeout: 120_000,', '};'),
    },
    guarded: { 'jest.config.json': { preset: 'loopguard', transform: {}, testTimeout: 120_000 } },
    load: (name) => `const { ${name} } = require('../src/${name}.js');`,
  },
};

describe.each(runners)('%s', (runner) => {
  const { script, plain, guarded, load } = setUps[runner];
  const source = (name) =>
    lines(
      "const fs = process.getBuiltinModule('node:fs');",
      `${runner === 'jest' ? `exports.${name} =` : 'export'} function ${name}() {`,
      "  return fs.statSync('.');",
      '};',
    );
  const app = (files) =>
    createProject(
      {
        'src/store.js': source('store'),
        'src/legacy.js': source('legacy'),
        'test/app.test.js': lines(
          load('store'),
          load('legacy'),
          "test('stores', () => void store());",
          "test('is old', () => void legacy());",
        ),
        ...files,
      },
      { prefix: 'project-My App-' },
    );

  test('rules hold in a folder that is entered in another case', async () => {
    const project = app({
      ...guarded,
      'loopguard.config.json': { include: ['src\\**'], allow: [{ file: 'src\\legacy.js' }] },
      'test/own.test.js': lines(
        "test('looks by itself', () => void process.getBuiltinModule('node:fs').accessSync('.'));",
      ),
      'enter.cjs': `
        const [dir, ...args] = process.argv.slice(2);
        const options = { cwd: dir, stdio: 'inherit' };
        process.exitCode = require('node:child_process').spawnSync(process.execPath, args, options).status;`,
    });
    const args = [
      toWindows(project.dir).replace('My App', 'MY APP'),
      binOf(runner),
      ...script.split(' ').slice(1),
    ];
    const { status, output } = await project.exec(['enter.cjs', ...args]);
    expect(output).toMatch(/Tests:? +1 failed\W+2 passed/);
    expect(output).toMatch(/fs\.statSync[^]* src\/store\.js:3(:\d+)? +store/);
    expect(output).not.toContain('fs.accessSync');
    expect(status).toBe(1);
  });

  test('a hang ends the run, and names the test and the line', async () => {
    const project = createProject({
      ...guarded,
      'loopguard.config.json': { hangMs: 2000 },
      'spin.test.js': lines(
        "test('never ends', () => {",
        '  for (let n = 0; n >= 0; n = (n + 1) % 9);',
        '});',
      ),
    });
    const { status, output } = await project.run(runner);
    expect(output).toMatch(/the test "never ends" in spin\.test\.js has held .*\n +at +spin\.test\.js:2/);
    expect(status).toBe(1);
  });

  test('a script for cmd.exe is scanned with its variables, set up and ratcheted', async () => {
    const project = app({
      ...plain,
      'package.json': { private: true, scripts: { test: `set DATABASE=test&& ${script}` } },
      'test/database.test.js': lines(
        "test('uses the test database', () =>",
        "  process.getBuiltinModule('node:fs').promises.writeFile('used.txt', String(process.env.DATABASE)));",
      ),
    });
    const scan = await loopguard(project, ['scan']);
    expect(scan.stdout, scan.output).toMatch(/src\/store\.js:3.* store/);
    expect(project.read('used.txt')).toBe('test');
    expect(scan.status).toBe(1);

    const init = await loopguard(project, ['init', '--yes']);
    expect(init.status, init.output).toBe(0);
    const config = project.read(Object.keys(plain)[0]);
    expect(config).toContain('loopguard');
    expect(config).not.toMatch(/(?<!\r)\n/);

    const red = await project.exec([npm, 'test'], { env: { LOOPGUARD_REPORT: project.at('out/run.json') } });
    expect(red.status, red.output).toBe(1);
    const sarif = await loopguard(project, ['report', 'out\\run.json', '--format', 'sarif']);
    const files = JSON.parse(sarif.stdout).runs[0].results.map(
      ({ locations }) => locations[0].physicalLocation.artifactLocation.uri,
    );
    expect(files.sort()).toEqual(['src/legacy.js', 'src/store.js']);

    const baseline = await loopguard(project, ['baseline']);
    expect(JSON.parse(project.read('loopguard-baseline.json')).entries, baseline.output).toMatchObject([
      { file: 'src/legacy.js', function: 'legacy', api: 'fs.statSync' },
      { file: 'src/store.js', function: 'store', api: 'fs.statSync' },
    ]);
    const green = await project.exec([npm, 'test']);
    expect(green.status, green.output).toBe(0);

    project.write({ 'src/legacy.js': source('legacy').replace("fs.statSync('.')", 'fs') });
    const prune = await loopguard(project, ['baseline', '--prune']);
    expect(JSON.parse(project.read('loopguard-baseline.json')).entries, prune.output).toMatchObject([
      { file: 'src/store.js' },
    ]);
  });
});

test.runIf(runners.includes('jest'))(
  'run starts npm.cmd, keeps its arguments, and ends a server that is left',
  async () => {
    const project = createProject({
      'package.json': { scripts: { test: 'node test/leave.cjs' } },
      'src/server.js': serverWith({ orders: READ }),
      'test/leave.cjs': `console.log(JSON.stringify(process.argv.slice(2)));
      const child = require('node:child_process').spawn(process.execPath, ['src/server.js'], { detached: true });
      child.stdout.once('data', (text) => {
        const [, port] = /port (\\d+)/.exec(text);
        require('node:fs').writeFileSync('port', port);
        require('node:http').get('http://127.0.0.1:' + port + '/orders', () => process.exit());
      });`,
    });
    const words = ['a b', 'x&y'];
    const { status, sites, output } = await runWatched(project, ['npm', 'test', '--', ...words]);
    expect({ status, sites }, output).toEqual({
      status: 1,
      sites: ['src/server.js:2 orders fs.readFileSync GET /orders 1/1'],
    });
    expect(output).toContain(JSON.stringify(words));
    await expect(fetch(`http://127.0.0.1:${project.read('port')}/orders`)).rejects.toThrow();
  },
);
