import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { home } from '../../support/project';
import { fails, passes } from '../../support/scenario';
import { importLook, look, lookedOnce } from './shared';

const tests = {
  blocks: fails('look();', lookedOnce),
  'does not block': passes(`await import('graceful-fs');`),
  'catches its own BlockingError': passes('expect(() => expectNoBlocking(look)).toThrow(BlockingError);'),
};
const source = `import { BlockingError, expectNoBlocking } from 'loopguard';\n${importLook}`;
/** The same three tests under one set-up. `npm test` has those with no tag. */
const guards = (name, { files, head = '', ...setUp }) => ({
  name,
  tag: 'repeat',
  bare: true,
  alone: true,
  files: { ...look, ...files },
  source: head + source,
  tests,
  ...setUp,
});
const refuses = (name, setUp, has) =>
  guards(name, { tag: undefined, matrixOnly: !name.startsWith('the setup file'), ...setUp, stops: { has } });

const secondFile = (head = '') => ({
  'test/second.test.ts': `${head}${importLook}\ntest('blocks', () => void look());`,
});
const viteConfig = (config) => ({
  'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';\nexport default ${config};`,
});

const noteCache = `beforeAll(() => {
  const fs = process.getBuiltinModule('node:fs');
  const folder = process.env.LOOPGUARD_CODE_CACHE;
  fs.writeFileSync('cache.json', JSON.stringify({ folder, files: fs.readdirSync(folder).filter((name) => name !== 'sources') }));
});`;

const importsSetUpFile = (expected) =>
  `beforeAll(() => {
    const ids = [...__vitest_worker__.evaluatedModules.idToModuleMap.keys()];
    expect(ids.some((id) => id.endsWith('loopguard/dist/vitest.js'))).toBe(${expected});
  });`;

const vitest = ({ version }) => [
  guards('the setup file', {
    tag: undefined,
    config: { setupFiles: ['loopguard/vitest'] },
    head: version >= 4.1 ? importsSetUpFile(true) : '',
  }),
  guards('the plugin, whose workers need not import the setup file', {
    when: version >= 4.1,
    bare: false,
    head: importsSetUpFile(false),
  }),
  guards('the plugin, whose workers share compiled code that the run removes', {
    bare: false,
    config: { fileParallelism: false },
    files: secondFile(noteCache),
    head: noteCache,
    check({ project }) {
      const { folder, files } = JSON.parse(project.read('cache.json'));
      expect(files).toHaveLength(1);
      expect(fs.existsSync(folder)).toBe(false);
    },
  }),
  guards('the setup file, whose compiled code may be damaged', {
    when: !process.env.LOOPGUARD_E2E_NODE,
    config: { setupFiles: ['loopguard/vitest'] },
    async check({ project, run }) {
      const modules = path.join(home, 'node_modules');
      // An install of its own, whose cache no other scenario uses.
      fs.cpSync(path.join(modules, 'loopguard'), project.at('node_modules/loopguard'), { recursive: true });
      const isGuarded = async () =>
        (await run()).tests.some(({ message }) => message.includes('fs.statSync'));
      expect(await isGuarded()).toBe(true);
      const folder = project.at('node_modules/.cache/loopguard');
      const [file, ...others] = fs
        .readdirSync(folder)
        .flatMap((name) => (name === 'sources' ? [] : path.join(folder, name)));
      expect(others).toEqual([]);
      expect(await isGuarded()).toBe(true);
      fs.truncateSync(file, 5000);
      expect(await isGuarded()).toBe(true);
      expect(fs.statSync(file).size).toBeGreaterThan(5000);
    },
  }),
  guards('the plugin in a vm pool', { bare: false, config: { pool: 'vmThreads' } }),
  guards('the plugin and the setup file', { bare: false, config: { setupFiles: ['loopguard/vitest'] } }),
  guards("imported by the project's setup file, with the plugin twice from a CommonJS config", {
    files: {
      'setup.ts': `import 'loopguard/vitest';`,
      'vitest.config.cjs': `
        const { loopguard } = require('loopguard/vitest/plugin');
        module.exports = { plugins: [loopguard(), loopguard()], test: { globals: true, setupFiles: './setup.ts' } };
      `,
    },
  }),
  guards("imported last by the project's setup file, which goes on to configure", {
    files: {
      'setup.ts': `import { configure } from 'loopguard';
        import 'loopguard/vitest';
        configure({ allow: [{ api: 'zlib.*' }] });`,
    },
    config: { setupFiles: ['./setup.ts'] },
    tests: { ...tests, 'is configured': passes(`(await import('node:zlib')).gzipSync('a');`) },
  }),
  refuses(
    'the setup file, with a config that is read while the test file is transformed',
    { config: { setupFiles: ['loopguard/vitest'] }, files: { 'loopguard.config.json': { alow: [] } } },
    [/loopguard\.config\.json.*alow/],
  ),
  guards('the plugin, for files that share a realm', {
    bare: false,
    config: { isolate: false },
    files: secondFile(),
  }),
  refuses('the setup file as globalSetup', { config: { globalSetup: ['loopguard/vitest'] } }, [
    // Vitest 3 refuses it first, with the same advice.
    /setupFiles: \['loopguard\/vitest'\]|use "setupFiles" instead/,
  ]),
  refuses('the plugin as a setup file', { config: { setupFiles: ['loopguard/vitest/plugin'] } }, [
    /plugins: \[loopguard\(\)\]|setupFiles: \['loopguard\/vitest'\]/,
  ]),
  refuses("Jest's setup file in Vitest", { config: { setupFiles: ['loopguard/jest/setup'] } }, [
    'loopguard/vitest',
  ]),
  refuses('the plugin, not called', { files: viteConfig('{ plugins: [loopguard] }') }, [
    'plugins: [loopguard()]',
  ]),
  guards('the plugin inside test', {
    files: viteConfig('{ test: { globals: true, plugins: [loopguard()] } }'),
    tests: { 'is ignored by Vitest': passes('look();') },
    output: { has: ['no test was guarded', 'plugins: [loopguard()]'] },
  }),
  refuses('the main entry as a setup file', { config: { setupFiles: ['loopguard'] } }, ['loopguard/vitest']),
];

const ownEnvironment = (wrap) => `
  // A strict install has it only below Jest.
  const { TestEnvironment } = ['jest', 'jest-cli', 'jest-config']
    .reduce((from, name) => require('module').createRequire(from.resolve(name)), require)('jest-environment-node');
  const { withLoopguard } = require('loopguard/jest');
  class Own extends TestEnvironment {
    async setup() {
      await super.setup();
      this.global.events = [];
    }
    handleTestEvent(event) {
      this.global.events.push(event.name);
    }
  }
  module.exports = ${wrap ? 'withLoopguard(Own)' : 'Own'};
`;
const keepsOwn = { ...tests, 'keeps its events': passes(`expect(events).toContain('test_start');`) };
const hasDom = {
  ...tests,
  'has a document': passes(`expect(document.createElement('p').tagName).toBe('P');`),
};

const jest = [
  guards('the environment', { tag: undefined, config: { testEnvironment: 'loopguard/jest' } }),
  guards('the jsdom environment', { config: { testEnvironment: 'loopguard/jest/jsdom' }, tests: hasDom }),
  guards('withLoopguard', {
    files: { 'environment.cjs': ownEnvironment(true) },
    config: { testEnvironment: './environment.cjs' },
    tests: keepsOwn,
  }),
  guards("the setup file, in the project's own environment", {
    files: { 'environment.cjs': ownEnvironment(false) },
    config: { testEnvironment: './environment.cjs', setupFilesAfterEnv: ['loopguard/jest/setup'] },
    tests: keepsOwn,
  }),
  guards('the preset, the environment and the setup file', {
    bare: false,
    config: { testEnvironment: 'loopguard/jest', setupFilesAfterEnv: ['loopguard/jest/setup'] },
  }),
  guards('the preset under a pragma', {
    bare: false,
    head: '/** @jest-environment node */\n',
  }),
  guards('the preset beside another environment', {
    bare: false,
    inline: { allow: [{ api: 'crypto.scryptSync' }] },
    config: { testEnvironment: 'jsdom' },
    tests: {
      ...hasDom,
      'keeps the inline options': passes(`require('crypto').scryptSync('a', 'b', 8, { N: 2 });`),
    },
  }),
  guards('subclasses of the environment that hide its handler or its setup', {
    files: {
      'field.cjs': `module.exports = class extends require('loopguard/jest').default { handleTestEvent = () => {}; };`,
      'no-super.cjs': `module.exports = class extends require('loopguard/jest').default { async setup() {} };`,
      ...secondFile('/** @jest-environment ./no-super.cjs */\n'),
    },
    config: { testEnvironment: './field.cjs' },
  }),
  refuses('the setup file under setupFiles', { config: { setupFiles: ['loopguard/jest/setup'] } }, [
    "setupFilesAfterEnv: ['loopguard/jest/setup']",
  ]),
  refuses('the environment as a setup file', { config: { setupFilesAfterEnv: ['loopguard/jest'] } }, [
    /setupFilesAfterEnv: \['loopguard\/jest\/setup'\]|testEnvironment: 'loopguard\/jest'/,
  ]),
  refuses('the setup file as the environment', { config: { testEnvironment: 'loopguard/jest/setup' } }, [
    /setupFilesAfterEnv: \['loopguard\/jest\/setup'\]|testEnvironment: 'loopguard\/jest'/,
  ]),
  refuses("Vitest's setup file in Jest", { config: { setupFilesAfterEnv: ['loopguard/vitest'] } }, [
    /loopguard\/jest|preset: 'loopguard'/,
  ]),
  guards('the helpers alone, required after resetModules', {
    source: '',
    tests: {
      asserts: passes(`
        jest.resetModules();
        const { expectNoBlocking } = require('loopguard');
        expect(() => expectNoBlocking(() => require('fs').statSync('.'))).toThrow('fs.statSync');
      `),
    },
  }),
  refuses('the reporter as a setup file', { config: { setupFilesAfterEnv: ['loopguard/jest/reporter'] } }, [
    "preset: 'loopguard'",
  ]),
  refuses('the main entry as the environment', { config: { testEnvironment: 'loopguard' } }, [
    "preset: 'loopguard'",
  ]),
  refuses('the main entry as a setup file', { config: { setupFilesAfterEnv: ['loopguard'] } }, [
    /loopguard\/jest|preset: 'loopguard'/,
  ]),
];

export default (context) => (context.runner === 'vitest' ? vitest(context) : jest);
