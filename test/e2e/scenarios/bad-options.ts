import { passes } from '../../support/scenario';

const JSON_FILE = 'loopguard.config.json';
const stops = (name, setUp, has, runner = 'either') => ({
  name,
  runner,
  tests: { 'would pass': passes('expect(1).toBe(1);') },
  stops: { has },
  ...setUp,
});

export default ({ runner }) => [
  stops('an unknown key', { options: { alow: [] } }, [JSON_FILE, 'alow', /\ballow\b/], runner),
  stops('a wrong type', { files: { 'package.json': { loopguard: { stackDepth: 'ten' } } } }, [
    'package.json',
    'stackDepth',
    'number',
  ]),
  stops('a misspelt api', { options: { allow: [{ api: 'fs.readFilSync' }] } }, [
    JSON_FILE,
    'fs.readFilSync',
    'fs.readFileSync',
  ]),
  stops('broken JSON', { files: { [JSON_FILE]: '{\n  "mode": "warn"\n  "allow": []\n}' } }, [
    /loopguard\.config\.json.*\b3\b/,
  ]),
  stops('a config that throws', { files: { 'loopguard.config.ts': `throw new Error('no settings');` } }, [
    'loopguard.config.ts',
    'no settings',
  ]),
  stops('two config files', { options: {}, files: { 'loopguard.config.cjs': 'module.exports = {};' } }, [
    JSON_FILE,
    'loopguard.config.cjs',
  ]),
  stops(
    'an extends cycle',
    { options: { extends: './a.json' }, files: { 'a.json': { extends: `./${JSON_FILE}` } } },
    [JSON_FILE, 'a.json', /cycle|circular|itself/i],
  ),
  stops('a missing extends', { options: { extends: 'absent-rules' } }, [JSON_FILE, 'absent-rules']),
  stops('an unknown LOOPGUARD', { env: { LOOPGUARD: 'wran' } }, ['LOOPGUARD', 'wran', 'warn']),
  stops('an unknown inline key', { inline: { failon: 'low' } }, ['failon', 'failOn'], runner),
  stops(
    'an inline function',
    {
      files:
        runner === 'vitest'
          ? {
              'vitest.config.mjs': `
                import { loopguard } from 'loopguard/vitest/plugin';
                export default { plugins: [loopguard({ onBlocking() {} })], test: { globals: true } };
              `,
            }
          : {
              'jest.config.cjs': `
                module.exports = { preset: 'loopguard', testEnvironmentOptions: { loopguard: { onBlocking() {} } } };
              `,
            },
    },
    ['onBlocking', 'loopguard.config'],
    runner,
  ),
  {
    name: 'options given to configure',
    source: `import { configure } from 'loopguard';`,
    tests: {
      'a wrong value': passes(`expect(() => configure({ mode: 'wran' })).toThrow(/mode.*warn/s);`),
      'an unknown field of a rule': passes(
        `expect(() => configure({ allow: [{ fn: 'a' }] })).toThrow(/fn/);`,
      ),
      'a rule with nothing to match': passes(`expect(() => configure({ allow: [{}] })).toThrow(/allow/);`),
      'custom names and built-ins of other Node versions': passes(`
        configure({ allow: [{ api: ['custom.send', 'serial.write', 'fs.globSync', 'crypto.argon2Sync'] }] });
      `),
    },
  },
];
