// Scans fixtures/express-app, then runs two of its tests under the guard: as the app is, and again once it is fixed.
// Then it does the same for a function that the scan only suspects, with expectToScale.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import colors from 'picocolors';

const repository = path.resolve(import.meta.dirname, '..');
const at = (...parts) => path.join(repository, ...parts);
if (!fs.existsSync(at('dist/cli.js'))) {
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

function step(title, args, expectedStatus) {
  console.log(`\n${colors.bold(title)}\n`);
  const { status } = spawnSync(process.execPath, args, { cwd: app, stdio: 'inherit' });
  if (status === expectedStatus) return;
  console.error(`The demo expected this step to exit with ${expectedStatus}, not ${status}.`);
  process.exit(1);
}

function edit(file, from, to) {
  const source = fs.readFileSync(path.join(app, file), 'utf8');
  fs.writeFileSync(path.join(app, file), source.replace(from, to));
}

const loopguard = 'node_modules/loopguard/dist/cli.js';
const twoTests = [at('node_modules/vitest/vitest.mjs'), 'run', '-t', 'lets a customer in|shows product 1'];

step('1. npx loopguard scan: what holds up this shop, the worst first.', [loopguard, 'scan'], 1);
step('2. npx loopguard init --recommended', [loopguard, 'init', '--recommended', '--yes'], 0);
step('3. Now a test that reaches such a call fails.', twoTests, 1);
edit('src/accounts.js', "from 'bcryptjs'", "from 'bcrypt'");
edit('src/accounts.js', 'function logIn', 'async function logIn');
edit('src/accounts.js', 'bcrypt.compareSync', 'await bcrypt.compare');
edit('src/products.js', 'function showProduct', 'async function showProduct');
edit('src/products.js', 'fs.readFileSync', 'await fs.promises.readFile');
step('4. With both fixes made as they were given, the same tests pass.', twoTests, 0);

fs.writeFileSync(
  path.join(app, 'test/scale.test.js'),
  `import { expectToScale } from 'loopguard';
import { test } from 'vitest';
import { withCustomers } from '../src/orders.js';

const makeRows = (n) => Array.from({ length: n }, (_, id) => ({ id, customerId: id }));

test('joins many orders', { timeout: 60_000 }, () => expectToScale(makeRows, (rows) => withCustomers(rows, rows)));
`,
);
const scaleTest = [...twoTests.slice(0, 2), 'test/scale.test.js'];
step('5. The scan suspected a search in a loop. expectToScale proves it on rising sizes.', scaleTest, 1);
edit(
  'src/orders.js',
  '  return orders',
  '  const byId = new Map(customers.map((each) => [each.id, each]));\n$&',
);
edit('src/orders.js', /customers\.find\(.*customerId\)/, 'byId.get(order.customerId)');
step('6. With a Map, it passes.', scaleTest, 0);
