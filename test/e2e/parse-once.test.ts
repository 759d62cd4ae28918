import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { treeOf } from '../support/commands.ts';
import { createProject, home, runners } from '../support/project.ts';
import { testRepeated } from '../support/repeats.ts';

const CONFIGS = {
  vitest: {
    'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';
      export default { plugins: [loopguard()], test: { globals: true, maxWorkers: 1, cache: false } };`,
  },
  jest: {
    'jest.config.json': {
      preset: 'loopguard',
      transform: {},
      maxWorkers: 1,
      cacheDirectory: '<rootDir>/.jest',
    },
  },
};
const sourceWith = (name) => `exports.look = function ${name}() { require('node:fs').statSync('.'); };`;
/** V8 calls the caller `renamed`, so only the parser can tell its name in the source. */
const testFile = `const { look } = require('./look.js');
  function caller() { look(); }
  Object.defineProperty(caller, 'name', { value: 'renamed' });
  test('looks', () => caller());`;

/** An install of its own. Gives its cache, which no other test uses. */
function installInto(project) {
  fs.cpSync(path.join(home, 'node_modules/loopguard'), project.at('node_modules/loopguard'), {
    recursive: true,
  });
  return project.at('node_modules/.cache/loopguard');
}

testRepeated(runners)(
  '%s parses a source once for each text, and only where a name is needed',
  async (runner) => {
    const project = createProject({
      ...CONFIGS[runner],
      'look.js': sourceWith('first'),
      'a.test.js': testFile,
      'b.test.js': testFile,
      'loopguard-baseline.json': {
        version: 1,
        entries: [{ file: 'look.js', function: 'first', api: 'fs.statSync' }],
      },
    });
    const cache = installInto(project);
    async function run(env = {}) {
      const { status, output } = await project.run(runner, { env: { NODE_DEBUG: 'loopguard', ...env } });
      const parsed = [...output.matchAll(/: parsing (.*)/g)].map(([, file]) => path.basename(file)).sort();
      return { status, output, parsed };
    }

    expect(await run()).toMatchObject({ status: 0, parsed: ['look.js'] });

    // Only a report shows the callers of a known call.
    const reported = await run({ LOOPGUARD_REPORT: 'report.json' });
    expect(reported).toMatchObject({ status: 0, parsed: ['a.test.js', 'b.test.js'] });
    const [finding] = JSON.parse(project.read('report.json')).runs[0].files[0].tests[0].findings;
    expect(finding.stack.slice(0, 2)).toMatchObject([{ function: 'first' }, { function: 'caller' }]);

    const { atime, mtime } = fs.statSync(project.at('look.js'));
    project.write({ 'look.js': sourceWith('other') });
    fs.utimesSync(project.at('look.js'), atime, mtime);
    const edited = await run();
    expect(edited).toMatchObject({ status: 1, parsed: ['look.js'] });
    expect(edited.output).toMatch(/look\.js:1:\d+ +other/);

    // As under scan and baseline, which change no file. Their workers share the run's temporary folder.
    project.write({ 'look.js': sourceWith('third') });
    const before = treeOf(cache);
    const collected = await run({ LOOPGUARD_COLLECT: '1' });
    expect(collected).toMatchObject({ status: 0, parsed: ['a.test.js', 'b.test.js', 'look.js'] });
    expect(treeOf(cache)).toEqual(before);
  },
);

test.runIf(runners.includes('vitest'))(
  "with an empty cache, a thread parses the baseline's files",
  async () => {
    const names = ['one', 'two', 'three', 'four'];
    const project = createProject({
      ...CONFIGS.vitest,
      ...Object.fromEntries(names.map((name) => [`${name}.js`, sourceWith(name)])),
      'broken.js': 'not { code',
      'loopguard-baseline.json': {
        version: 1,
        entries: ['broken', ...names, 'gone'].map((name) => ({
          file: `${name}.js`,
          function: name,
          api: 'fs.statSync',
        })),
      },
      'a.test.js': `const { readdir } = require('node:fs/promises');
      test('looks', async () => {
        const entries = async () => (await readdir(process.env.OUTLINES)).filter((name) => !name.includes('.'));
        if (process.env.OUTLINES) await expect.poll(entries, { timeout: 100_000 }).toHaveLength(4);
        for (const name of ${JSON.stringify(names)}) require(\`./\${name}.js\`).look();
      }, 120_000);`,
    });
    const cache = installInto(project);
    const run = (env = {}) => project.run('vitest', { env: { NODE_DEBUG: 'loopguard', ...env } });

    // As under scan and baseline, which change no file.
    expect((await run({ LOOPGUARD_COLLECT: '1' })).output).not.toContain('another thread');
    expect(fs.existsSync(cache)).toBe(false);

    const first = await run({ OUTLINES: path.join(cache, 'sources/outlines') });
    expect(first).toMatchObject({ status: 0, output: expect.stringContaining('another thread parses') });
    expect(first.output).not.toMatch(/parsing .*(one|two|three|four)\.js/);

    project.write({ 'one.js': sourceWith('renamed') });
    const second = await run();
    expect(second).toMatchObject({ status: 1, output: expect.stringMatching(/one\.js:1:\d+ +renamed/) });
    expect(second.output).not.toContain('another thread');
  },
);

test.runIf(runners.includes('vitest'))('a cached position is not used for another source map', async () => {
  const look = `import fs from 'node:fs';
    interface Unused { a: string }
    export function look() { fs.statSync('.'); }`;
  const project = createProject({
    ...CONFIGS.vitest,
    'look.ts': look,
    'a.test.js': `import { look } from './look.ts';
      test('looks', ({ onTestFinished }) => {
        const { prepareStackTrace } = Error;
        onTestFinished(() => void (Error.prepareStackTrace = prepareStackTrace));
        if (process.env.WRONG) Error.prepareStackTrace = (_, [site]) => \`\\n at f (\${site.getFileName()}:1:9)\`;
        look();
      });`,
  });
  const cache = installInto(project);
  const lineIn = async (env) => /look\.ts:(\d+):\d+/.exec((await project.run('vitest', { env })).output)[1];

  expect(await lineIn({ WRONG: '1' })).toBe('1');
  expect(await lineIn()).toBe('3');
  expect(fs.readdirSync(path.join(cache, 'sources/positions'))).not.toEqual([]);
  // A type leaves no code behind, so only the map changes.
  project.write({ 'look.ts': look.replace('a: string', '\na: string') });
  expect(await lineIn()).toBe('4');
});

test.runIf(runners.includes('jest'))(
  'under Jest, an edit in the middle of a run moves the line',
  async () => {
    // Babel drops the empty line, so the code that runs stays the same.
    const testFile = `const fs = require('node:fs');
    const { look } = require('./look.js');
    test('looks', () => {
      look();
      fs.appendFileSync('turns', 'x');
      if (fs.readFileSync('turns', 'utf8') === 'xxx') fs.writeFileSync('look.js', '\\n' + fs.readFileSync('look.js'));
    });`;
    const project = createProject({
      'jest.config.json': { ...CONFIGS.jest['jest.config.json'], transform: undefined },
      'loopguard.config.json': { only: 'app', mode: 'warn' },
      'look.js': `exports.look = () => {\n\n\n  require('node:fs').statSync('.');\n};`,
      ...Object.fromEntries([...'abcdef'].map((name) => [`${name}.test.js`, testFile])),
    });
    const { output } = await project.run('jest');
    const lines = [...output.matchAll(/your code +look\.js:(\d+)/g)].map(([, line]) => Number(line));
    expect(lines, output).toEqual([4, 4, 4, 5, 5, 5]);
  },
);
