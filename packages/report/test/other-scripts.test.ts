import { expect, test } from 'vitest';
import { folderWith } from '../../core/test/folder';
import { suitesIn } from '../src/baseline/evidence/scripts';

function isOtherSuite(name, text, test = 'npm run unit') {
  const folder = folderWith({
    'package.json': JSON.stringify({ scripts: { test, unit: 'jest', lint: 'eslint .', [name]: text } }),
    'api/package.json': JSON.stringify({ scripts: { test: 'DB=api jest' } }),
    'pg.sh': 'export DB=pg\nnpm run unit',
    'e2e.js': "require('jest').run();",
  });
  return suitesIn(folder).otherScripts.includes(name);
}

test.each([
  'DB=pg npm run unit',
  'DB=pg npm t',
  'DB=$DRIVER npm run -s unit',
  'cross-env DB=pg yarn unit',
  'npx cross-env DB=pg pnpm run unit',
  'cross-env-shell DB=pg "npm run unit"',
  'env -u DB bun run unit',
  'DB=pg node --run unit',
  'node --env_file=pg.env --run unit',
  'node -r ./pg.js node_modules/.bin/jest',
  'NODE_OPTIONS="-r ./pg.js" npm test',
  'DB=pg run-s lint u*',
  'DB=pg concurrently npm:unit',
  'dotenv -e .env.pg -- pnpm unit',
  'export DB=pg && npm run unit',
  'set DB=pg&& npm run unit',
  'DB=pg; npm run unit',
  '. ./pg.env && npm run unit',
  'cp .env.pg .env && npm run unit',
  'echo DB=pg > .env && npm run unit',
  'sh -c "DB=pg npm run unit"',
  'sh pg.sh',
  'npm run unit --db=pg',
  'npm run unit -- -c e2e.json',
  'yarn unit --setupFiles ./pg.js',
  'MODE=pg npm --prefix api test',
  'DB=pg npm test --workspaces',
  'DB=pg turbo run test',
  'DB=pg make test',
  'docker compose run app npm test',
])('the script %s may run other tests', (text) => expect(isOtherSuite('pg', text)).toBe(true));

test.each([
  'npm run unit -- --watch',
  'cross-env CI=1 NODE_ENV=test yarn unit',
  'NODE_OPTIONS=--max_old_space_size=4096 pnpm unit',
  'set -e; rm -rf coverage && npm run lint && c8 --all npm test',
  'concurrently npm:lint npm:unit',
  'npm --prefix api test',
  'npm test --workspaces',
  'NODE_ENV=production node server.js',
  'PORT=1 turbo run dev',
  'cargo test',
])('the script %s runs no other tests', (text) => expect(isOtherSuite('more', text)).toBe(false));

test.each([
  ['react-scripts test', 'pg', 'DB=pg npm test', true],
  ['react-scripts test', 'pg', 'dotenv -e pg.env react-scripts test', true],
  ['react-scripts test', 'ci', 'CI=1 react-scripts test --coverage', false],
  ['pnpm -r unit', 'pg', 'DB=pg pnpm -r unit', true],
  ['dotenv -e a.env -- jest', 'pg', 'dotenv -e b.env -- jest', true],
  ['DB=pg npm run unit', 'again', 'cross-env DB=pg yarn unit', false],
  ['jest', 'test:e2e', 'node e2e.js', true],
  ['wireit', 'test:pg', 'wireit', true],
  ['wireit', 'build', 'wireit', false],
])('beside the test script %s, the script %s (%s) differs: %s', (script, name, text, differs) => {
  expect(isOtherSuite(name, text, script)).toBe(differs);
});
