// The matrix is slow, so a lock file that it could not use is caught here.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { repository } from './matrix/cache.js';
import { installNames } from './matrix/install.js';
import { supportedNodes, withLatest } from './matrix/latest.js';

const read = (file) => fs.readFileSync(path.join(repository, file), 'utf8');
const lockFiles = installNames.map((name) =>
  ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock']
    .map((file) => `test/matrix/installs/${name}/${file}`)
    .find((file) => fs.existsSync(path.join(repository, file))),
);

test.each(['package-lock.json', ...lockFiles])('%s names no registry', (file) => {
  expect(read(file).match(/(resolved|tarball)"?: "?https?:.*/g)).toBeNull();
});

test.each(lockFiles.filter((file) => file.endsWith('.json')))(
  '%s is up to date, or else: npm run test:matrix -- --renew',
  (file) => {
    const { packages } = JSON.parse(read(file));
    const dependenciesOf = (folder) => JSON.parse(read(`${folder}/package.json`)).dependencies;
    expect(packages[''].dependencies).toEqual(dependenciesOf(path.dirname(file)));
    if (packages[''].dependencies.loopguard) {
      expect(packages['node_modules/loopguard'].dependencies).toEqual(dependenciesOf('.'));
    }
  },
);

test('the install called oldest gives loopguard the lowest version of each dependency', () => {
  const { packages } = JSON.parse(read('test/matrix/installs/oldest/package-lock.json'));
  for (const [name, range] of Object.entries(JSON.parse(read('package.json')).dependencies)) {
    const found = packages[`node_modules/loopguard/node_modules/${name}`] ?? packages[`node_modules/${name}`];
    expect(`^${found.version}`, name).toBe(range);
  }
});

test('--latest moves the newest pin of each package, to a Node that all of them support', () => {
  const stays = { express4: 'npm:express@4', sodium: '4', '@babel/core': '7', loopguard: 'file:stand-in' };
  expect(withLatest({ ...stays, express: '5', sodium5: 'npm:sodium@5' })).toEqual({
    ...stays,
    express: 'latest',
    sodium5: 'npm:sodium@latest',
  });
  expect(supportedNodes([{}, { engines: { node: '>=22' } }, { engines: { node: '20 || 24' } }])).toEqual([
    24,
  ]);
});
