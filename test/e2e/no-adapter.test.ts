import { expect, test } from 'vitest';
import { createProject } from '../support/project';

const source = {
  'src/look.cjs': `exports.look = () => require('node:fs').statSync('.').isDirectory();\n`,
  'src/reads-at-load.cjs': `module.exports = require('node:fs').readFileSync('package.json', 'utf8');\n`,
};
const runScript = (name, script, files = {}, env = {}) =>
  createProject({ ...source, ...files, [name]: script }).exec([name], { env });

test.each([
  ['main.mjs', `import { expectNoBlocking } from 'loopguard'; import { look } from './src/look.cjs';`],
  ['main.cjs', `const { expectNoBlocking } = require('loopguard'), { look } = require('./src/look.cjs');`],
])('expectNoBlocking asserts at the top level of %s', async (name, imports) => {
  const { status, stderr } = await runScript(name, `${imports}\nlook();\nexpectNoBlocking(look);`);
  expect(stderr).toMatch(/BlockingError: 1 blocking call[^]*fs\.statSync[^]*src\/look\.cjs:1/);
  expect(status).toBe(1);
});

test('a named import made before loopguard loaded is seen', async () => {
  const script = `
    import { statSync } from 'node:fs';
    const { expectNoBlocking } = await import('loopguard');
    expectNoBlocking(() => statSync('.'));`;
  expect((await runScript('main.mjs', script)).stderr).toMatch(/BlockingError[^]*main\.mjs:4/);
});

test('a function of fs that was copied while the config loaded is seen', async () => {
  const files = {
    'loopguard.config.cjs': `require('./src/copies.cjs'); module.exports = {};`,
    'src/copies.cjs': `const { statSync } = require('node:fs');\nexports.look = () => statSync('.');`,
  };
  const script = `
    const { expectNoBlocking } = require('loopguard');
    expectNoBlocking(() => {});
    expectNoBlocking(require('./src/copies.cjs').look);`;
  const { stderr } = await runScript('main.cjs', script, files);
  expect(stderr).toMatch(/BlockingError[^]*fs\.statSync[^]*src\/copies\.cjs:2/);
});

test('a load that begins inside a block is exempt, and the process exits', async () => {
  const script = `
    const { allowBlocking, expectNoBlocking } = require('loopguard');
    expectNoBlocking(() => require('./src/reads-at-load.cjs'));
    expectNoBlocking(async () => {
      await import('fs-extra');
      return allowBlocking(require('./src/look.cjs').look);
    }).then(console.log);`;
  expect(await runScript('main.cjs', script)).toMatchObject({ status: 0, output: 'true\n' });
});

test('the ES module and the CommonJS build share one detector', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { BlockingError, expectNoBlocking } from 'loopguard';
    import { look } from './src/look.cjs';
    const required = createRequire(import.meta.url)('loopguard');
    expectNoBlocking(() => required.allowBlocking(look));
    try {
      required.expectNoBlocking(look);
    } catch (error) {
      console.log(error instanceof BlockingError, error.findings[0].count);
    }`;
  expect(await runScript('main.mjs', script)).toMatchObject({ status: 0, output: 'true 1\n' });
});

test('a block obeys the rules of the config file and ignores its mode', async () => {
  const script = `
    const { expectNoBlocking } = require('loopguard');
    expectNoBlocking(require('./src/look.cjs').look);
    expectNoBlocking(() => require('node:zlib').gzipSync('a'));`;
  const config = { 'loopguard.config.json': { mode: 'off', allow: ['src'] } };
  const { stderr } = await runScript('main.cjs', script, config);
  expect(stderr).toMatch(/BlockingError[^]*zlib\.gzipSync/);
  expect(stderr).not.toContain('fs.statSync');
});

test('the block helpers work in node:test', async () => {
  const script = `
    import { test } from 'node:test';
    import { allowBlocking, expectNoBlocking, markBlocking } from 'loopguard';
    import { look } from './src/look.cjs';
    const device = { send() {} };
    markBlocking(device, 'send');
    test('blocks', () => expectNoBlocking(async () => { await null; look(); }));
    test('marked', () => expectNoBlocking(() => device.send()));
    test('allowed', () => expectNoBlocking(() => allowBlocking(look)));
    test('logs', (t) => expectNoBlocking(() => { console.log('a'); t.diagnostic('b'); }));
    test('unguarded', look);`;
  const project = createProject({ ...source, 'main.test.mjs': script });
  const { stdout } = await project.exec(['--test', '--test-reporter=tap', 'main.test.mjs']);
  expect(stdout.match(/^(not )?ok \d+ - \w+/gm)).toEqual([
    'not ok 1 - blocks',
    'not ok 2 - marked',
    'ok 3 - allowed',
    'ok 4 - logs',
    'ok 5 - unguarded',
  ]);
  expect(stdout).toMatch(/src\/look\.cjs:1[^]*custom\.send/);
});

test("marking a module's function from an ES module says which calls are not seen", async () => {
  const script = `
    import { expectNoBlocking, markBlocking } from 'loopguard';
    import images from './src/images.cjs';
    markBlocking({ resize() {} }, 'resize');
    markBlocking(images, 'crop');
    expectNoBlocking(() => images.crop());`;
  const { stderr } = await runScript('main.mjs', script, { 'src/images.cjs': 'exports.crop = () => 1;' });
  expect(stderr).toMatch(/"crop" are not seen in an ES module that imports it by name[^]*custom\.crop/);
  expect(stderr).not.toContain('"resize"');
});

test('configure() holds for a call that no block owns', async () => {
  const script = `
    const { configure, expectNoBlocking } = require('loopguard');
    configure({ allow: ['src'] });
    setTimeout(() => { require('./src/look.cjs').look(); require('node:zlib').gzipSync('a'); finish(); });
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    for (const _ of [1, 2]) expectNoBlocking(() => finished);`;
  const { stderr } = await runScript('main.cjs', script);
  expect(stderr).toMatch(/none of them started this call[^]*zlib\.gzipSync/);
  expect(stderr).not.toContain('fs.statSync');
});
