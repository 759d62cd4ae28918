import { fails, passes } from '../../support/scenario';

const read = (at, more = {}) => ({ api: 'fs.readFileSync', at, ...more });

export default [
  {
    name: 'import forms',
    files: {
      'src/imports.ts': `
        import fs, { readFileSync, readFileSync as renamed } from 'node:fs';
        import * as namespace from 'fs';
        import { execFileSync } from 'node:child_process';

        const { readFileSync: destructured } = fs;
        const bound = fs.readFileSync.bind(fs);

        export const forms = {
          named: (file: string) => readFileSync(file), // @named
          renamed: (file: string) => renamed(file), // @renamed
          default: (file: string) => fs.readFileSync(file), // @default
          namespace: (file: string) => namespace.readFileSync(file), // @namespace
          destructured: (file: string) => destructured(file), // @destructured
          bound: (file: string) => bound(file), // @bound
          async dynamic(file: string) {
            const loaded = await import('node:fs');
            return loaded.readFileSync(file); // @dynamic
          },
          program: () => execFileSync(process.execPath, ['-v']), // @program
        };
      `,
      'src/required.cjs': `
        const { readFileSync } = require('fs');
        exports.atLoad = (file) => readFileSync(file); // @at-load
        exports.late = (file) => require('node:fs').readFileSync(file); // @late
      `,
    },
    source: `
      import { forms } from '../src/imports';
      import required from '../src/required.cjs';
    `,
    tests: {
      ...Object.fromEntries(
        ['named', 'renamed', 'default', 'namespace', 'destructured', 'bound', 'dynamic'].map((form) => [
          form,
          fails(`await forms.${form}('package.json');`, read(form)),
        ]),
      ),
      'named, from another module': fails('forms.program();', {
        api: 'child_process.execFileSync',
        at: 'program',
      }),
      'require, destructured at load': fails(`required.atLoad('package.json');`, read('at-load')),
      'require, at the call': fails(`required.late('package.json');`, read('late')),
      'importing alone': passes(`expect(forms.named).toBeInstanceOf(Function);`),
    },
  },
  {
    name: 'graceful-fs and fs-extra',
    files: {
      'src/extra.ts': `
        import extra from 'fs-extra';
        import graceful from 'graceful-fs';

        export const viaGraceful = () => graceful.readFileSync('package.json'); // @graceful
        export const statViaGraceful = () => graceful.statSync('package.json'); // @graceful-stat
        export const viaExtra = () => extra.readFileSync('package.json'); // @extra
        export const json = () => extra.readJsonSync('package.json'); // @json
        export async function withoutBlocking(folder: string) {
          await extra.outputJson(folder + '/a/b.json', { a: 1 });
          await extra.copy(folder + '/a', folder + '/c');
          await extra.remove(folder);
          await new Promise((resolve) => graceful.readFile('package.json', resolve));
        }
      `,
    },
    source: `import * as extra from '../src/extra';`,
    tests: {
      'graceful-fs': fails('extra.viaGraceful();', read('graceful')),
      "graceful-fs's own statSync": fails('extra.statViaGraceful();', {
        api: 'fs.statSync',
        at: 'graceful-stat',
        has: ['graceful-fs'],
      }),
      'fs-extra': fails('extra.viaExtra();', read('extra')),
      "fs-extra's readJsonSync": fails('extra.json();', read('json', { has: ['jsonfile'] })),
      'their asynchronous functions': passes(`await extra.withoutBlocking('extra-output');`),
    },
  },
];
