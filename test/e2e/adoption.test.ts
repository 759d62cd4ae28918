import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { fetchedCli, loopguard } from '../support/commands.ts';
import { createProject, runners } from '../support/project.ts';
import { testRepeated } from '../support/repeats.ts';

const fixture = path.resolve(import.meta.dirname, '../../fixtures/legacy');
const CONFIGS = { vitest: 'vitest.config.mjs', jest: 'jest.config.js' };

/** The same bytes under either runner, in any folder. */
const BASELINE = `{
  "version": 1,
  "entries": [
    { "file": "src/accounts.js", "function": "hashPassword", "api": "crypto.pbkdf2Sync", "call": "crypto.pbkdf2Sync(password, salt, 10000, 32, 'sha256')", "from": "checkPassword" },
    { "file": "src/accounts.js", "function": "hashPassword", "api": "crypto.pbkdf2Sync", "call": "crypto.pbkdf2Sync(password, salt, 10000, 32, 'sha256')", "from": "hashPassword" },
    { "file": "src/orders.js", "function": "exportOrders", "api": "zlib.gzipSync", "call": "zlib.gzipSync(orders.map(fn).join('\\\\n'))" },
    { "file": "src/prices.js", "function": "loadPrices", "api": "fs.existsSync", "call": "fs.existsSync(file)" },
    { "file": "src/prices.js", "function": "loadPrices", "api": "fs.readFileSync", "call": "fs.readFileSync(file, 'utf8')" }
  ]
}
`;

testRepeated(runners)('%s: a legacy suite becomes a green, ratcheted one', async (runner) => {
  const project = createProject();
  fs.cpSync(fixture, project.dir, { recursive: true });
  fs.rmSync(project.at(CONFIGS[runner === 'jest' ? 'vitest' : 'jest']));
  const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });

  const scan = await project.exec([fetchedCli(), 'scan']);
  expect(scan.stdout).toMatch(/\d\. crypto\.pbkdf2Sync.* ×3 .* src\/accounts\.js:4.* hashPassword/);
  expect(scan.stdout).toContain('4 blocking sites in 4 guarded tests');
  expect(scan.stderr).toContain('npx loopguard init --recommended, then npx loopguard baseline');
  expect(scan.status).toBe(1);

  const config = project.read(CONFIGS[runner]);
  expect(await loopguard(project, ['init', '--yes'])).toMatchObject({ status: 0 });
  expect(project.read(CONFIGS[runner]).replace(/^.*loopguard.*\n/gm, '')).toBe(config);

  expect((await loopguard(project, ['scan'])).stderr).toContain('from now on: npx loopguard baseline');

  const baseline = await loopguard(project, ['baseline']);
  expect(baseline).toMatchObject({ status: 0, stdout: expect.stringContaining('Added 5 entries') });
  expect(project.read('loopguard-baseline.json')).toBe(BASELINE);

  edit('src/prices.js', /^/, '// Every line moves down.\n\n');
  const green = await project.run(runner);
  expect(green.status, green.output).toBe(0);

  edit('src/prices.js', 'const prices =', 'fs.statSync(__filename);\n  const prices =');
  const red = await project.runTests(runner);
  const failed = red.tests.filter(({ status }) => status === 'failed');
  expect(failed.map(({ title }) => title)).toEqual(['adds up a basket', 'an empty basket is free']);
  expect(failed[0].message).toMatch(/fs\.statSync[^]*src\/prices\.js:13/);
  expect(failed[0].message).not.toContain('fs.readFileSync');
  expect(red.status).toBe(1);

  edit('src/prices.js', 'fs.statSync', 'await fs.promises.stat');
  edit('src/prices.js', 'fs.readFileSync', 'await fs.promises.readFile');
  fs.rmSync(project.at('src/orders.js'));
  fs.rmSync(project.at('test/orders.test.js'));
  const fixed = await project.run(runner);
  expect(fixed.output).toContain('baseline --prune');
  expect(fixed.status).toBe(0);

  const prune = await loopguard(project, ['baseline', '--prune']);
  expect(prune).toMatchObject({ status: 0, stdout: expect.stringContaining('Removed 2 entries') });
  expect(JSON.parse(project.read('loopguard-baseline.json')).entries.map(({ api }) => api)).toEqual([
    'crypto.pbkdf2Sync',
    'crypto.pbkdf2Sync',
    'fs.existsSync',
  ]);

  edit('src/prices.js', 'await fs.promises.readFile', 'fs.readFileSync');
  const relapse = await project.run(runner);
  expect(relapse).toMatchObject({ status: 1, output: expect.stringContaining('fs.readFileSync') });
});
