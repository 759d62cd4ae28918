import { expect } from 'vitest';
import { fails, passes } from '../../support/scenario';
import { importLook, look, looked } from './shared';

const configured = (options) => `
  import fs from 'node:fs';
  import zlib from 'node:zlib';
  import { configure, expectNoBlocking } from 'loopguard';
  ${importLook}

  const seen = [];
  configure(${options});
`;
const stillAsserts = fails('expectNoBlocking(look);', looked);

export default ({ traits }) => [
  {
    name: 'mode throw',
    files: look,
    source: configured(`{ mode: 'throw' }`),
    tests: {
      'throws at the call': fails(`look(); throw new Error('went on');`, {
        ...looked,
        lacks: ['went on', /held the event[^]*held the event/],
      }),
      'a catch does not hide it': fails('try { look(); } catch {}', looked),
      'a load does not throw': passes(`await import('fs-extra');`),
    },
  },
  {
    name: 'mode off',
    files: look,
    source: configured(`{ mode: 'off' }`),
    tests: { passes: passes('look();'), 'a block still asserts': stillAsserts },
  },
  {
    name: 'mode warn',
    files: look,
    source: `import { expectNoBlocking } from 'loopguard';\n${importLook}\nimport zlib from 'node:zlib';`,
    options: { mode: 'fail' },
    env: { LOOPGUARD: 'WARN' },
    tests: { passes: passes(`zlib.gzipSync('a'); // @warned`), 'a block still asserts': stillAsserts },
    output: { has: ['zlib.gzipSync', '@warned'] },
  },
  {
    name: 'failOn',
    files: look,
    source: configured(`{ failOn: 'medium' }`),
    tests: {
      below: passes('for (let i = 0; i < 9; i++) look();'),
      reached: fails('for (let i = 0; i < 10; i++) look();', looked),
      'a block ignores it': stillAsserts,
    },
  },
  {
    name: 'a block ignores include',
    files: look,
    source: configured(`{ include: ['elsewhere/**'] }`),
    tests: { 'the test passes': passes('look();'), 'the block fails': stillAsserts },
  },
  {
    name: 'stackDepth',
    files: look,
    source: configured('{ stackDepth: 3, onBlocking: (finding) => seen.push(finding) }'),
    tests: {
      'a deep call': fails('const dive = (depth) => [depth ? dive(depth - 1) : look()]; dive(20);', looked),
      'has that many frames': passes(`
        expect(seen[0].stack.map((frame) => frame.function)).toEqual(['look', 'dive', 'dive']);
      `),
    },
  },
  {
    name: 'onBlocking and context',
    files: look,
    source: configured(`{
      allow: [{ api: 'zlib.*' }],
      context: () => ({ request: seen.length }),
      onBlocking(finding) {
        fs.appendFileSync('findings.log', finding.api);
        seen.push(finding);
      },
    }`),
    tests: {
      'are called at each call': fails(
        `
        zlib.gzipSync('a');
        for (const times of [1, 2]) expect([look(), seen.length]).toEqual([true, times]);
        `,
        { ...looked, has: ['2 blocking calls'], lacks: [/expected/i, 'appendFileSync'] },
      ),
      'with one call each': passes(`
        const finding = { api: 'fs.statSync', count: 1, file: 'src/look.ts', line: 2, function: 'look' };
        expect(seen).toMatchObject([0, 1].map((request) => ({ ...finding, context: { request } })));
      `),
      'a folded finding keeps the first context': passes(`
        const error = await expectNoBlocking(async () => [1, 2].map(look)).catch((error) => error);
        expect(error.findings).toMatchObject([{ count: 2, context: { request: 2 } }]);
      `),
    },
  },
  ...[
    ['onBlocking', 'throws', `() => { throw new Error('the hook broke'); }`],
    ['onBlocking', 'rejects', `async () => { throw new Error('the hook broke'); }`],
    ['context', 'throws', `() => { throw new Error('the hook broke'); }`],
  ].map(([key, how, hook]) => ({
    name: `${key} that ${how}`,
    files: look,
    source: configured(`{ ${key}: ${hook} }`),
    tests: {
      'is reported, and the call returns': fails(
        'expect(look()).toBe(true); await new Promise((resolve) => setTimeout(resolve));',
        { ...looked, has: [key, 'the hook broke'], lacks: [/expected/i] },
      ),
    },
  })),
  {
    name: 'layers of options',
    when: !traits.noPlugin,
    options: { mode: 'off', failOn: 'high', allow: [{ api: 'fs.existsSync' }] },
    inline: { mode: 'fail', allow: [{ api: 'fs.accessSync' }] },
    files: {
      ...look,
      'test/a-configures.test.ts': `
        import fs from 'node:fs';
        import { configure } from 'loopguard';
        ${importLook}

        configure({ failOn: 'low', allow: [{ api: 'fs.readdirSync' }] });
        test('lists add up', () => void [fs.existsSync('.'), fs.accessSync('.'), fs.readdirSync('.')]);
        test('later values win', () => void look());
        test('configure in a test', () => configure({ allow: ['src'] }));
        test('lasts for the rest of the file', () => void look());
      `,
      'test/b-does-not.test.ts': `
        import fs from 'node:fs';
        ${importLook}

        test("another file has the config's failOn", () => void look());
        test('and none of those rules', () => {
          for (let i = 0; i < 5; i++) fs.readdirSync('.');
        });
      `,
    },
    tests: {
      'lists add up': passes(),
      'later values win': fails(looked),
      'configure in a test': passes(),
      'lasts for the rest of the file': passes(),
      "another file has the config's failOn": passes(),
      'and none of those rules': fails({ api: 'fs.readdirSync' }),
    },
    everywhere: true,
  },
  {
    name: 'LOOPGUARD=off',
    runner: 'either',
    files: look,
    source: configured(`{ mode: 'throw' }`),
    env: { LOOPGUARD: 'off' },
    tests: { 'overrides configure': passes('look();') },
    check: ({ result }) => expect(result.output).not.toContain('fs.statSync'),
  },
];
