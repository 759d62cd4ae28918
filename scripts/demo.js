// Runs the tests of fixtures/express-app under the guard: as the app is, and again with its blocking calls fixed.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import colors from 'picocolors';

const repository = path.resolve(import.meta.dirname, '..');
const at = (...parts) => path.join(repository, ...parts);
if (!fs.existsSync(at('dist/engine.cjs'))) {
  console.error('There is no build yet. Run: npm run build');
  process.exit(2);
}

// A copy, not a link: Vitest would treat a linked package as the project's own code.
fs.mkdirSync(at('.tmp'), { recursive: true });
const app = fs.mkdtempSync(at('.tmp/demo-'));
process.on('exit', () => fs.rmSync(app, { recursive: true, force: true }));
fs.cpSync(at('fixtures/express-app'), app, { recursive: true });
for (const name of ['package.json', 'dist']) {
  fs.cpSync(at(name), path.join(app, 'node_modules/loopguard', name), { recursive: true });
}

function step(title, expectedStatus) {
  console.log(
    `\n${colors.bold(title)}\n\n${colors.cyan(fs.readFileSync(path.join(app, 'src/home.js'), 'utf8'))}`,
  );
  const vitest = at('node_modules/vitest/vitest.mjs');
  const { status } = spawnSync(process.execPath, [vitest, 'run'], { cwd: app, stdio: 'inherit' });
  if (status === expectedStatus) return;
  console.error(`The demo expected Vitest to exit with ${expectedStatus}, not ${status}.`);
  process.exit(1);
}

step('1. This handler looks harmless, but Express and EJS go to the disk on every request.', 1);
fs.renameSync(path.join(app, 'src/home.fixed.js'), path.join(app, 'src/home.js'));
step('2. With the template read once, at start-up, the same tests pass.', 0);
