import { fails, passes } from '../../support/scenario';

const once = /\b1 blocking call\b/;
const hashed = (at) => ({ api: 'bcryptjs.hashSync', at, has: [once, /use await bcrypt\.hash\b/] });

/** Version 3 is an ES module where it can be. Version 2 is CommonJS, installed here under an alias. */
function bcryptjs(specifier, { runner, mock, traits }) {
  const forms = ['named', 'default', 'namespace', 'destructured', 'dynamic'];
  const at = (form) => `${specifier}-${form}`;
  return {
    name: `${specifier}, however it is imported`,
    // Jest's native ESM finds no named exports in version 2.
    when: !(traits.nativeEsm && specifier === 'bcryptjs2'),
    files: {
      [`src/${specifier}.ts`]: `
        import bcrypt, { hashSync } from '${specifier}';
        import * as namespace from '${specifier}';

        const { hashSync: destructured } = bcrypt;
        export const forms = {
          named: () => hashSync('hunter2', 4), // @${at('named')}
          default: () => bcrypt.hashSync('hunter2', 4), // @${at('default')}
          namespace: () => namespace.hashSync('hunter2', 4), // @${at('namespace')}
          destructured: () => destructured('hunter2', 4), // @${at('destructured')}
          async dynamic() {
            const loaded = await import('${specifier}');
            return loaded.hashSync('hunter2', 4); // @${at('dynamic')}
          },
        };
        export const isOneFunction = hashSync === bcrypt.hashSync;
      `,
      [`src/${specifier}-required.cjs`]: `
        const { hashSync } = require('${specifier}');
        exports.hash = () => hashSync('hunter2', 4); // @${at('required')}
      `,
    },
    source: `
      import { allowBlocking } from 'loopguard';
      import bcrypt from '${specifier}';
      import { forms, isOneFunction } from '../src/${specifier}';
      import required from '../src/${specifier}-required.cjs';

      const stored = bcrypt.hashSync('hunter2', 4);
    `,
    tests: {
      ...Object.fromEntries(forms.map((form) => [form, fails(`await forms.${form}();`, hashed(at(form)))])),
      required: fails('required.hash();', { ...hashed(at('required')), lacks: ['hunter2'] }),
      'compareSync, which hashes inside': fails(`expect(bcrypt.compareSync('hunter2', stored)).toBe(true);`, {
        api: 'bcryptjs.compareSync',
        has: [once, 'use await bcrypt.compare from the bcrypt package'],
        lacks: ['bcryptjs.hashSync'],
      }),
      'the asynchronous twins': passes(`
        expect(await bcrypt.compare('a', await bcrypt.hash('a', 4))).toBe(true);
        expect(await bcrypt.hash('a', bcrypt.genSaltSync(4))).toHaveLength(60);
        await new Promise((resolve) => bcrypt.hash('a', 4, resolve));
      `),
      'it looks and behaves as before': passes(`
        expect([isOneFunction, bcrypt.hashSync.length]).toEqual([true, 2]);
        expect(() => allowBlocking(() => bcrypt.hashSync(1, 4))).toThrow('Illegal arguments');
      `),
      'a stub hashes nothing': passes(`
        const stub = ${mock}.spyOn(bcrypt, 'hashSync').mockReturnValue('stub');
        expect(bcrypt.hashSync('a', 4)).toBe('stub');
        stub.mockRestore();
      `),
      'after the modules are reset': fails(
        `${mock}.resetModules();
        ${runner === 'jest' && !traits.nativeEsm ? `require('${specifier}')` : `(await import('${specifier}'))`}.hashSync('a', 4);`,
        { api: 'bcryptjs.hashSync', has: [once] },
      ),
    },
  };
}

const settled = {
  'src/settled.ts': `
    import bcrypt from 'bcryptjs';

    export const register = () => bcrypt.hashSync('a', 4);
    export const invite = () => bcrypt.hashSync('a', 4);
    export const login = () => bcrypt.hashSync('a', 4); // @login
  `,
};

/** What was settled for `register` and `invite` while their call could only be a stall. */
const onceAStall = (name, { files, options }) => ({
  name,
  options: { stallMs: 5000, ...options },
  files: { ...settled, ...files },
  source: `import { invite, login, register } from '../src/settled';`,
  tests: {
    'covers the call that now has a name': passes('register(); invite();'),
    'and no other': fails('login();', hashed('login')),
  },
});

export default (context) => [
  bcryptjs('bcryptjs', context),
  bcryptjs('bcryptjs2', context),
  {
    name: 'a library that a dependency requires',
    files: {
      'node_modules/tiny-auth/index.js': `exports.register = () => require('bcryptjs').hashSync('a', 4);`,
      'node_modules/not-bcryptjs/package.json': { name: 'not-bcryptjs' },
      'node_modules/not-bcryptjs/index.js': 'exports.hashSync = () => 1;',
    },
    source: `
      import other from 'not-bcryptjs';
      import auth from 'tiny-auth';
    `,
    tests: {
      'is seen': fails('auth.register(); // @tiny-auth', { api: 'bcryptjs.hashSync', at: 'tiny-auth' }),
      'a package with a similar name is left alone': passes('expect(other.hashSync()).toBe(1);'),
    },
  },
  {
    name: 'a library that the user has marked',
    source: `
      import { markBlocking, measureBlocking } from 'loopguard';
      import bcrypt from 'bcryptjs2';

      const { hashSync: copied } = bcrypt;
      const stored = bcrypt.hashSync('a', 4);
      async function found(options, work) {
        const undo = markBlocking(bcrypt, 'hashSync', { api: 'bcrypt.hash', ...options });
        const { findings } = await measureBlocking(work);
        undo();
        return findings.map(({ api, count }) => [api, count]);
      }
    `,
    tests: {
      'is one finding, under their name': passes(
        `expect(await found({}, () => bcrypt.hashSync('a', 4))).toEqual([['bcrypt.hash', 1]]);`,
      ),
      'also through a copy': passes(
        `expect(await found({}, () => copied('a', 4))).toEqual([['bcrypt.hash', 1]]);`,
      ),
      'also beneath another of its functions': passes(
        `expect(await found({}, () => bcrypt.compareSync('a', stored))).toEqual([['bcrypt.hash', 1]]);`,
      ),
      'is none when their condition says so': passes(
        `expect(await found({ when: (_, cost) => cost > 4 }, () => bcrypt.hashSync('a', 4))).toEqual([]);`,
      ),
      "is the library's again after the undo": fails(`bcrypt.compareSync('a', stored); copied('a', 4);`, {
        api: ['bcryptjs.compareSync', 'bcryptjs.hashSync'],
      }),
    },
  },
  {
    name: 'libraries with no adapter',
    bare: true,
    files: {
      'src/later.ts': `import { hashSync } from 'bcryptjs';\nexport const hash = () => hashSync('a', 4);`,
    },
    source: `
      import earlier from 'bcryptjs2';
      import { expectNoBlocking } from 'loopguard';
      import { hash } from '../src/later';
    `,
    tests: {
      'imported before the helpers': fails(`expectNoBlocking(() => earlier.hashSync('a', 4));`, hashed()),
      'imported after them': fails('expectNoBlocking(hash);', hashed()),
    },
  },
  onceAStall('an allow rule for a stall', {
    options: {
      allow: [
        { api: 'stall', function: 'register' },
        { api: 'stall', package: 'bcryptjs', function: 'invite' },
      ],
    },
  }),
  onceAStall('a baseline entry for a stall', {
    files: {
      'loopguard-baseline.json': {
        version: 1,
        entries: [
          { file: 'src/settled.ts', function: 'register', api: 'stall' },
          { file: 'src/settled.ts', function: 'invite', api: 'stall', package: 'bcryptjs' },
        ],
      },
    },
  }),
];
