// Ten times the tests, calls, rules and baseline entries; and the report of a large run.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { median, pairs, spread, timeRatios } from './figures.js';
import { createProject, runTests } from './harness.js';
import { alternate } from './turns.js';

const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A project whose tests write the time that they took, and how much the heap grew. */
function projectOf(home, { tests = 100, calls = 10, rules = 0, entries = 0, sites = 100 }) {
  const allow = range(rules, (index) => ({ file: `src/other${index}/**/*.js`, function: `other${index}` }));
  const known = range(entries, (index) => ({
    file: `src/other${index}.js`,
    function: 'load',
    api: 'fs.rmSync',
  }));
  return createProject(home, {
    'loopguard.config.json': JSON.stringify({ allow, mode: 'warn', failOn: 'high' }),
    'loopguard-baseline.json': JSON.stringify({
      version: 1,
      entries: [...known, { file: 'src/sites.js', function: 'look', api: 'fs.existsSync' }],
    }),
    'src/sites.js': `const fs = require('node:fs');\nexports.look = function look(site) {\nswitch (site) {\n${range(sites, (index) => `case ${index}: return fs.existsSync('.');`).join('\n')}\n}};`,
    'scale.test.js': `
      const { look } = require('./src/sites.js');
      require('node:v8').setFlagsFromString('--expose-gc');
      const collect = require('node:vm').runInNewContext('gc');
      const heap = () => (collect(), process.memoryUsage().heapUsed);
      let before;
      beforeAll(() => void (before = heap()));
      for (let i = 0; i < ${tests}; i++) test('test ' + i, () => { for (let n = 0; n < ${calls}; n++) look(i % ${sites}); });
      afterAll(() => require('node:fs').writeFileSync(process.env.BENCH_OUT, JSON.stringify({ grown: heap() - before })));`,
  });
}

/** Unless it is clean, each test makes calls that the baseline knows. */
const SIZES = {
  'clean tests': (times) => ({ tests: 1000 * times, calls: 0 }),
  tests: (times) => ({ tests: 1000 * times }),
  calls: (times) => ({ calls: 300 * times }),
  rules: (times) => ({ rules: 500 * times }),
  entries: (times) => ({ entries: 10_000 * times }),
};

export async function* scale({ home, node, runners }) {
  for (const [what, size] of Object.entries(SIZES)) {
    const dirs = [1, 10].map((times) => projectOf(home, size(times)));
    for (const runner of runners) {
      const run =
        (dir, tool = 'loopguard') =>
        () =>
          runTests(node, runner, dir, { tool });
      const results = await alternate(3, {
        small: run(dirs[0]),
        large: run(dirs[1]),
        bareSmall: run(dirs[0], 'bare'),
        bareLarge: run(dirs[1], 'bare'),
      });
      const extraMb = (guarded, bare) =>
        median(pairs(guarded, bare, (a, b) => (a.out.grown - b.out.grown) / 1e6)).toFixed(1);
      const memory = `${extraMb(results.small, results.bareSmall)} MB to ${extraMb(results.large, results.bareLarge)} MB more heap`;
      yield [
        `${runner}: ten times the ${what}`,
        'loopguard',
        `${timeRatios(results.large, results.small, 1)}, ${memory}`,
      ];
    }
  }
}

export async function* report({ home, node, rounds }) {
  const dir = projectOf(home, { tests: 10_000, calls: 1, sites: 2000 });
  fs.rmSync(path.join(dir, 'loopguard-baseline.json'));
  runTests(node, 'vitest', dir, { tool: 'loopguard', env: { LOOPGUARD_REPORT: 'report.json' } });
  const cli = path.join(home, 'node_modules/loopguard/dist/cli.js');
  for (const format of ['text', 'json', 'markdown', 'sarif', 'github', 'html']) {
    const times = range(rounds, () => {
      const start = performance.now();
      execFileSync(node, [cli, 'report', 'report.json', '--format', format, '--out', 'rendered'], {
        cwd: dir,
        stdio: 'ignore',
      });
      return (performance.now() - start) / 1000;
    });
    yield ['report of 10,000 tests and 2,000 sites', format, spread(times, ' s')];
  }
}
