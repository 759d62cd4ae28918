import { expect } from 'vitest';
import { fails, passes } from '../../support/scenario';

const looks = (marker) => `
  import fs from 'node:fs';
  export const look = () => fs.statSync('.'); // @${marker}
`;
const library = `
  const fs = require('fs');
  exports.now = () => fs.statSync('.');
  exports.later = () => new Promise((resolve) => setTimeout(() => resolve(fs.statSync('.'))));
  exports.afterAwait = async () => { await null; fs.statSync('.'); };
`;
const stat = (at) => ({ api: 'fs.statSync', at });

export default ({ traits }) => [
  {
    name: 'allow and deny',
    files: {
      'src/rules/plain.ts': looks('plain'),
      'src/rules/legacy/old.ts': looks('old'),
      'src/rules/legacy/hot.ts': looks('hot'),
      'src/rules/legacy-next/new.ts': looks('new'),
      'src/rules/tie.ts': looks('tie'),
      'src/rules/legacy/hash.ts': `
        import crypto from 'node:crypto';
        export const hash = () => crypto.hkdfSync('sha256', 'a', 'b', 'c', 8);
      `,
      'src/rules/boot.ts': `
        import fs from 'node:fs';
        export const boot = (work) => [work()];
        export async function bootLater(work) {
          await work();
        }
        export const request = (work) => [work()];
        export const settings = () => [fs.readFileSync('package.json'), fs.statSync('.')]; // @settings
        export const dive = (depth, work) => [depth ? dive(depth - 1, work) : work()];
      `,
      'src/rules/other.ts': `export const boot = (work) => [work()];`,
      'node_modules/trusted/index.js': library,
      'node_modules/@scope/trusted/index.js': library,
      'node_modules/untrusted/index.js': library,
    },
    source: `
      import crypto from 'node:crypto';
      import zlib from 'node:zlib';
      import scoped from '@scope/trusted';
      import { configure } from 'loopguard';
      import trusted from 'trusted';
      import untrusted from 'untrusted';
      import { boot, bootLater, dive, request, settings } from '../src/rules/boot';
      import { hash } from '../src/rules/legacy/hash';
      import { look as hot } from '../src/rules/legacy/hot';
      import { look as old } from '../src/rules/legacy/old';
      import { look as next } from '../src/rules/legacy-next/new';
      import { boot as otherBoot } from '../src/rules/other';
      import { look as plain } from '../src/rules/plain';
      import { look as tie } from '../src/rules/tie';

      configure({
        allow: [
          'src/rules/legacy/**',
          'src/rules/tie.ts',
          { file: 'src/rules/boot.ts', function: ['boot', 'bootLater'], reason: 'start-up' },
          { function: 'settings', api: 'fs.readFileSync' },
          { package: ['trusted', '@scope/*'] },
          { api: 'zlib.*' },
        ],
        deny: ['src/rules/legacy/hot.ts', 'src/rules/tie.ts', { function: 'request' }, { api: 'crypto.*' }],
      });
    `,
    tests: {
      'no rule matches': fails('plain();', stat('plain')),
      'a file glob': passes('old();'),
      'a folder with a longer name': fails('next();', stat('new')),
      'a caller': passes('boot(plain);'),
      'a caller 200 frames away': passes('boot(() => dive(200, plain));'),
      ...(!traits.downlevelled && {
        'a caller waiting at an await': passes('await bootLater(async () => { await null; plain(); });'),
      }),
      'file and function on different frames': fails('dive(0, () => otherBoot(plain));', stat('plain')),
      'every field must match': fails('settings();', { ...stat('settings'), lacks: ['fs.readFileSync'] }),
      'a package': passes('trusted.now();'),
      'a package with no project frame': passes('await trusted.later();'),
      'a scoped package by glob': passes('scoped.now();'),
      'a package with a longer name': fails('untrusted.now();', { api: 'fs.statSync', has: ['untrusted'] }),
      'an api glob': passes(`zlib.gzipSync('a');`),
      'deny inside an allowed folder': fails('hot();', stat('hot')),
      'deny wins a tie': fails('tie();', stat('tie')),
      'the nearer deny decides': fails('boot(() => request(plain));', stat('plain')),
      'the nearer allow decides': passes('request(() => boot(plain));'),
      'a deny with only an api is farthest': passes('hash();'),
      'an allow with only an api is farthest': fails(`request(() => zlib.gzipSync('a'));`, {
        api: 'zlib.gzipSync',
      }),
    },
  },
  {
    name: 'include',
    files: {
      'src/included/look.ts': looks('included'),
      'src/included/call.ts': `export const call = (work) => [work()];`,
      'tools/look.ts': looks('tool'),
      'node_modules/untrusted/index.js': library,
    },
    source: `
      import fs from 'node:fs';
      import { configure } from 'loopguard';
      import untrusted from 'untrusted';
      import { call } from '../src/included/call';
      import { look } from '../src/included/look';
      import { look as tool } from '../tools/look';

      configure({ include: ['src/**', 'test/**'] });
    `,
    tests: {
      'an included file': fails('look();', stat('included')),
      'another file': passes('tool();'),
      'another file, called by an included one': fails('call(tool);', stat('tool')),
      'the test file never matches': passes(`fs.readFileSync('package.json');`),
      'a package called by the test': passes('untrusted.now();'),
      'a package with no project frame': fails('await untrusted.later();', { has: ['untrusted'] }),
      'a package that the test merely awaits': fails('await untrusted.afterAwait();', { has: ['untrusted'] }),
    },
  },
  {
    name: 'the suggested rules work when pasted',
    files: {
      'src/app/[id]/(group)/page.ts': `
        import fs from 'node:fs';
        export class Page {
          render = () => fs.statSync('.');
        }
        export default () => fs.readFileSync('package.json');
        export const handlers = [() => fs.existsSync('.')];
      `,
      "src/it's.ts": `export const viaPackage = (library) => [library.now()];`,
      'node_modules/untrusted/index.js': library,
    },
    source: `
      import untrusted from 'untrusted';
      import read, { handlers, Page } from '../src/app/[id]/(group)/page';
      import { viaPackage } from "../src/it's";
    `,
    tests: {
      'a field': fails('new Page().render();', { api: 'fs.statSync' }),
      'a default export': fails('read();', { api: 'fs.readFileSync' }),
      'no name': fails('handlers[0]();', { api: 'fs.existsSync' }),
      'through a package': fails('viaPackage(untrusted);', { api: 'fs.statSync' }),
      'no project frame': fails('await untrusted.later();', { api: 'fs.statSync' }),
    },
    async check({ project, result, run }) {
      const rules = result.tests.map(({ message }) => /allow +(\{.*\})/.exec(message)?.[1]);
      expect(rules).not.toContain(undefined);
      project.write({ 'loopguard.config.mjs': `export default { allow: [${rules.join(', ')}] };` });
      const second = await run();
      expect(
        second.tests.map(({ status }) => status),
        second.output,
      ).toEqual(rules.map(() => 'passed'));
    },
  },
];
