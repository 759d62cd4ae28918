import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const repository = path.resolve(import.meta.dirname, '../..');

/**
 * Unpacks the package as npm would publish it, in a folder from which the repository's own runners resolve.
 * LOOPGUARD_E2E_HOME names an install that already holds the package and a runner.
 */
export default function setup(project) {
  if (process.env.LOOPGUARD_E2E_HOME) return project.provide('home', process.env.LOOPGUARD_E2E_HOME);

  fs.mkdirSync(path.join(repository, '.tmp'), { recursive: true });
  const home = fs.mkdtempSync(path.join(repository, '.tmp/e2e-'));
  const installed = path.join(home, 'node_modules/loopguard');
  fs.mkdirSync(installed, { recursive: true });
  execFileSync('npm', ['pack', '--pack-destination', home], { cwd: repository, stdio: 'pipe' });
  const tarball = fs.readdirSync(home).find((name) => name.endsWith('.tgz'));
  fs.renameSync(path.join(home, tarball), path.join(home, 'loopguard.tgz'));
  execFileSync('tar', ['-xzf', path.join(home, 'loopguard.tgz'), '-C', installed, '--strip-components=1']);
  project.provide('home', home);
  return () => {
    if (!process.env.KEEP) fs.rmSync(home, { recursive: true, force: true });
  };
}
