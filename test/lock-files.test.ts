// The matrix is slow, so a lock file that it could not use is caught here.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { repository } from './matrix/cache.js';
import { installNames } from './matrix/install.js';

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
