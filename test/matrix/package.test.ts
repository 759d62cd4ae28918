import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { home } from '../support/project';
import { cacheDir, command, repository } from './cache.js';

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
const consumers = {
  vitest: {
    spec: 'vitest@4',
    other: 'jest',
    args: ['run', '--globals'],
    config: ['vitest.config.mjs', `export default { test: { setupFiles: ['loopguard/vitest'] } };`],
  },
  jest: {
    spec: 'jest@30',
    other: 'vitest',
    args: [],
    config: ['jest.config.json', '{ "preset": "loopguard" }'],
  },
};

test('publint finds nothing', async () => {
  expect(await tool('publint', ['run', tarball, '--strict'])).toContain('All good');
});

test('the types resolve under every module resolution', async () => {
  expect(await tool('attw', [tarball, '--no-definitely-typed'])).toContain('No problems found');
});

test('a git URL installs, and works with each runner alone', async () => {
  const dir = scratch();
  fs.writeFileSync(path.join(dir, 'package.json'), '{ "private": true }');
  fs.writeFileSync(path.join(dir, 'look.test.js'), blockingTest);
  await command('npm', ['install', '--prefer-offline', await snapshotRepository()], dir);

  for (const [runner, { spec, other, args, config }] of Object.entries(consumers)) {
    // Without --save, the next install removes it again.
    await command('npm', ['install', '--prefer-offline', '--ignore-scripts', '--no-save', spec], dir);
    fs.writeFileSync(path.join(dir, config[0]), config[1]);
    expect(fs.existsSync(path.join(dir, 'node_modules', other))).toBe(false);
    await expect(
      command(path.join(dir, 'node_modules/.bin', runner), args, dir, { NO_COLOR: '1' }),
    ).rejects.toThrow(/BlockingError[^]*fs\.statSync[^]*look\.test\.js:1/);
  }
  expect(await command(path.join(dir, 'node_modules/.bin/loopguard'), ['--help'], dir)).toContain('scan');
}, 900_000);
