import { passes } from '../../support/scenario';

const JSON_FILE = 'loopguard.config.json';
const stops = (name, setUp, has) => ({
  name,
  tests: { 'would pass': passes('expect(1).toBe(1);') },
  stops: { has },
  ...setUp,
});

// What each other kind of fault says is tested in packages/core/test/options.test.ts.
export default ({ runner }) => [
  stops('an unknown key', { options: { alow: [] } }, [JSON_FILE, 'alow', /\ballow\b/]),
  stops('an unknown inline key', { inline: { failon: 'low' } }, ['failon', 'failOn']),
  stops(
    'an inline function',
    {
      files:
        runner === 'vitest'
          ? {
              'vitest.config.mjs': `
                import { loopguard } from 'loopguard/vitest/plugin';
                // What each other kind of fault says is tested in packages/core/test/options.test.ts.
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
