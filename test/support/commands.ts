import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { cli, createProject, home, packageDir } from './project.ts';

export const loopguard = (project, args, options) => project.exec([cli, ...args], options);

/** Every file with its contents, and every folder and link. */
export function treeOf(dir, tree = {}, base = dir) {
  for (const entry of fs.readdirSync(dir, { withFileTypes: true })) {
    const file = path.join(dir, entry.name);
    tree[path.relative(base, file)] = entry.isFile() ? fs.readFileSync(file, 'utf8') : null;
    if (entry.isDirectory()) treeOf(file, tree, base);
  }
  return tree;
}

/** A project with nothing above it: no config to inherit, and only the packages that are named. */
export function createLoneProject(files, packages = []) {
  const project = createProject(files, {
    prefix: path.join(path.relative(home, os.tmpdir()), 'lone é (1) '),
  });
  onTestFinished(() => fs.rmSync(project.dir, { recursive: true, force: true }));
  fs.mkdirSync(project.at('node_modules'), { recursive: true });
  for (const name of packages) {
    const link = project.at(`node_modules/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(packageDir(name), link, 'junction');
  }
  return project;
}

/** The command as `npx` fetches it: with its dependencies, and no runner beside it. */
export function fetchedCli() {
  const installed = path.join(home, 'node_modules/loopguard');
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(installed, 'package.json'), 'utf8'));
  const cache = createLoneProject({}, Object.keys(dependencies));
  fs.cpSync(installed, cache.at('node_modules/loopguard'), { recursive: true });
  return cache.at('node_modules/loopguard/dist/cli.js');
}

/** The smallest config under which a runner takes CommonJS tests that use globals. */
export const plainConfig = {
  vitest: { 'vitest.config.mjs': 'export default { test: { globals: true } };' },
  jest: { 'jest.config.js': 'module.exports = { transform: {} };' },
};

/** A source file with one blocking function, and a test of it. */
export const blockingPair = (name, folder = '') => ({
  [`${folder}src/${name}.js`]: `exports.${name} = function ${name}() {\n  return require('node:fs').statSync(__filename);\n};\n`,
  [`${folder}${name}.test.js`]: `const { ${name} } = require('./src/${name}.js');\ntest('${name} works', () => { ${name}(); });\n`,
});

/** The command by which a script starts a runner. */
export const startOf = (runner) => (runner === 'vitest' ? 'vitest run' : 'jest');

/** The files, moved into a folder. */
export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, contents]) => [`${folder}/${name}`, contents]));

/** Runs `npm test`, as the project's owner does. */
export const npmTest = (project, options) =>
  project.exec(
    [
      '-e',
      "process.exitCode = child_process.spawnSync('npm test', { shell: true, stdio: 'inherit' }).status",
    ],
    options,
  );

/** Interrupts a scan while a test waits, and expects the process of that test to end too. */
export async function expectInterruptToEndRunner(project) {
  project.write({
    'slow.test.js': `test('waits', async () => {
      await require('node:fs/promises').writeFile('pid', String(process.pid));
      await new Promise((resolve) => setTimeout(resolve, 150_000));
    }, 160_000);`,
  });
  const { child, done } = project.start([cli, 'scan']);
  await vi.waitFor(() => expect(project.read('pid')).toMatch(/\d/), { timeout: 120_000 });
  child.kill('SIGTERM');
  expect(await done).toMatchObject({ status: 2, stderr: expect.stringContaining('was interrupted') });
  const isRunning = () => process.kill(Number(project.read('pid')), 0);
  await vi.waitFor(() => expect(isRunning).toThrow('ESRCH'), { timeout: 20_000 });
}
