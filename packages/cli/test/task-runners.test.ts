// The real task runners are in test/matrix/task-runners.test.ts.
import path from 'node:path';
import { readCommandLine, readScript } from '@loopguard/report';
import { expect, test } from 'vitest';
import { folderWith } from '../../core/test/folder';
import { cacheWarnings } from '../src/collect/task-caches';
import { turnCachesOff } from '../src/inject/task-runners';

function start(name, program, version, args) {
  const folder = folderWith({ [`${name}/package.json`]: JSON.stringify({ version }) });
  const env = { TURBO_FORCE: '1', NX_SKIP_NX_CACHE: 'false' };
  const started = { argv: ['node', program, ...args.split(' ')], env, version: 'v22.0.0' };
  const found = turnCachesOff(path.join(folder, name, program), started);
  return { ...started, found, args: started.argv.slice(2).join(' ') };
}

test.each([
  ['turbo', 'bin/turbo', '2.5.0', 'run test --force --cache local:rw -- --cache', 'run test -- --cache'],
  ['turbo', 'bin/turbo', '2.5.0', '--remote-only=true --cache-dir x test', '--cache-dir x test'],
  ['turbo', 'bin/turbo', '1.13.4', 'test --force false -- -i', 'test --no-cache -- -i'],
  ['turbo', 'bin/turbo', '2.0.0', 'prune web', 'prune web'],
  ['nx', 'bin/nx.js', '20.0.0', 'run-many -t test', 'run-many -t test'],
  ['lerna', 'dist/cli.js', '8.0.0', 'run test --skipNxCache=false', 'run test --skip-nx-cache'],
  ['lerna', 'cli.js', '4.0.0', 'run test', 'run test'],
  ['lage', 'dist/lage.js', '2.0.0', 'test --reset-cache', 'test --no-cache'],
  ['@moonrepo/cli', 'moon.js', '2.0.0', 'run :test --cache write -u', 'run :test'],
])('%s (%s, %s) gets no cache for: %s', (name, program, version, args, expected) => {
  expect(start(name, program, version, args)).toMatchObject({
    args: expected,
    found: { isCacheOff: true },
    env: { TURBO_CACHE: 'local:,remote:', NX_SKIP_NX_CACHE: 'true', MOON_CACHE: 'off' },
  });
});

test('only a Turbo that has no TURBO_CACHE is forced, since forcing writes the cache', () => {
  expect(start('turbo', 'bin/turbo', '2.2.3', 'test').env.TURBO_FORCE).toBe('true');
  expect(start('turbo', 'bin/turbo', '2.3.0', 'test').env.TURBO_FORCE).toBeUndefined();
});

test('Wireit gets a fingerprint of its own, and other programs are left alone', () => {
  expect(start('wireit', 'bin/wireit.js', '0.14.0', '').version).toMatch(/^v22\.0\.0\+/);
  const other = start('tsx', 'bin/tsx', '4.0.0', '--force');
  expect(other).toMatchObject({ found: undefined, args: '--force', env: { NX_SKIP_NX_CACHE: 'false' } });
});

test.each([
  ['turbo test', [{ name: 'turbo', isCacheOff: true }], []],
  ['turbo test', [], ['turbo']],
  ['moon run :test', [], []],
  ['moon run :test --cache write', [], ['moon']],
  ['make test', [{ name: 'rush', isCacheOff: false }], ['rush']],
])('after %s, which started %j, the user is warned of %j', (script, met, names) => {
  const folder = folderWith({ 'package.json': JSON.stringify({ scripts: { test: script } }) });
  const events = met.map((each) => ({ type: 'task-runner', ...each }));
  expect(cacheWarnings(readScript(folder, 'test'), events)).toEqual(
    names.map((name) => expect.stringContaining(`the cache of ${name}`)),
  );
});

test.each([
  [['sh', '-c', 'npm run build && npm test']],
  [['run-s', 'test']],
  [['node', '--run', 'test']],
  [['npx', 'concurrently', 'npm:test']],
])('the command %j of `run` is followed into the scripts that it calls', (words) => {
  const folder = folderWith({ 'package.json': JSON.stringify({ scripts: { test: 'turbo test' } }) });
  expect(cacheWarnings(readCommandLine(folder, words), [])).toEqual([expect.stringContaining('of turbo')]);
});
