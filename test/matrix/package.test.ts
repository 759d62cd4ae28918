import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createProject, home, packageDir } from '../support/project';
import { cacheDir, command, repository } from './cache.js';
import { installPackages } from './install.js';

const tarball = path.join(home, 'loopguard.tgz');
const tool = (name, args) => command(path.join(repository, 'node_modules/.bin', name), args, repository);

function scratch() {
  const dir = fs.mkdtempSync(path.join(cacheDir, 'scratch-'));
  onTestFinished(() => fs.rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** A repository with the files as they are now, committed or not. */
async function snapshotRepository() {
  const dir = scratch();
  const listed = await command(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    repository,
  );
  for (const file of listed
    .split('\0')
    .filter((name) => name && fs.existsSync(path.join(repository, name)))) {
    fs.cpSync(path.join(repository, file), path.join(dir, file));
  }
  const git = (...args) =>
    command('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], dir);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-verify', '--no-gpg-sign', '-m', 'Snapshot');
  return `git+${pathToFileURL(dir)}`;
}

const blockingTest = `test('looks', () => void process.getBuiltinModule('node:fs').statSync('.'));`;

test('publint finds nothing', async () => {
  expect(await tool('publint', ['run', tarball, '--strict'])).toContain('All good');
});

test('the types resolve under every module resolution', async () => {
  expect(await tool('attw', [tarball, '--no-definitely-typed'])).toContain('No problems found');
});

test('a git URL installs, and works with each runner alone', async () => {
  const blocked = /BlockingError[^]*fs\.statSync[^]*look\.test\.js:1/;
  // A pinned install gives Jest and loopguard's dependencies, so only loopguard itself is new.
  const dir = await installPackages('jest-30.0', scratch());
  const install = ['install', '--prefer-offline', `loopguard@${await snapshotRepository()}`];
  await command('npm', install, dir);
  const bin = (name, ...args) =>
    command(path.join(dir, 'node_modules/.bin', name), args, dir, { NO_COLOR: '1' });
  fs.writeFileSync(path.join(dir, 'look.test.js'), blockingTest);
  expect(fs.existsSync(path.join(dir, 'node_modules/vitest'))).toBe(false);
  await expect(bin('jest', '--preset', 'loopguard')).rejects.toThrow(blocked);
  expect(await bin('loopguard', '--help')).toContain('scan');

  const project = createProject({
    'vitest.config.mjs': `export default { test: { globals: true, setupFiles: ['loopguard/vitest'] } };`,
    'look.test.js': blockingTest,
  });
  const built = 'node_modules/loopguard';
  fs.cpSync(path.join(dir, built), project.at(built), { recursive: true });
  expect(() => packageDir('jest')).toThrow();
  expect(await project.run('vitest')).toMatchObject({ status: 1, output: expect.stringMatching(blocked) });
});
