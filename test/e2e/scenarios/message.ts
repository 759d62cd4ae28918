import { expect } from 'vitest';
import { fails } from '../../support/scenario';

const views = `
  import fs from 'node:fs';

  type Erased = {
    by: 'the transform';
  };

  export function findView(name: string): Erased | unknown {
    return fs.statSync(name); // @stat
  }
`;
const ESCAPE = '\u001b';

export default [
  {
    name: 'the message',
    files: {
      'src/message/views.ts': views,
      'node_modules/background/index.js': `
        exports.poll = () => new Promise((resolve) => setTimeout(() => resolve(require('fs').statSync('.'))));
      `,
    },
    source: `
      import cp from 'node:child_process';
      import crypto from 'node:crypto';
      import fs from 'node:fs';
      import background from 'background';
      import { findView } from '../src/message/views';

      const secret = ['hunter', '2'].join('');
    `,
    tests: {
      'repeats are folded': fails(`for (let i = 0; i < 3; i++) findView('package.json');`, {
        api: 'fs.statSync',
        at: 'stat',
        function: 'findView',
        has: [
          /3 blocking calls held the event loop for [\d.]+ ms \(severity: low\)/,
          "fs.statSync('package.json') ×3",
          '@stat:13',
          'fs.promises.stat',
          "{ file: 'src/message/views.ts', function: 'findView', api: 'fs.statSync' }",
        ],
      }),
      'each site is listed': fails(
        `
        findView('.');
        fs.readdirSync('.'); // @second
        `,
        { api: ['fs.statSync', 'fs.readdirSync'], at: ['stat', 'second'], has: ['2 blocking calls'] },
      ),
      'a call from the test file suggests include': fails(`fs.statSync('.');`, {
        has: ['include'],
        lacks: ['{ file:'],
      }),
      'with no project frame the package is named': fails('await background.poll();', {
        api: 'fs.statSync',
        has: ["package: 'background'"],
      }),
      'run-time values stay out': fails(
        `
        fs.writeFileSync('message.txt', secret);
        cp.execSync('echo ' + secret);
        cp.execSync('TOKEN=' + secret + ' true');
        cp.spawnSync('echo', [secret]);
        crypto.pbkdf2Sync(secret, secret, 1, 8, 'sha256');
        `,
        { has: ['message.txt', 'echo', 'crypto.pbkdf2Sync'], lacks: ['hunter2'] },
      ),
      'control characters are escaped': fails(`fs.existsSync('./bell\\u0007escape\\u001bend');`, {
        has: [/bell.+escape.+end/],
        lacks: ['\u0007'],
      }),
    },
  },
  {
    name: 'the terminal',
    files: { 'src/views.ts': views },
    source: `import { findView } from '../src/views';`,
    tests: { 'finds a view': fails(`findView('.');`, { at: 'stat' }) },
    output: { has: [/\b8 ?\| +return fs\.statSync\(name\)/], lacks: ['loopguard/dist'] },
    check: ({ result }) => expect(result.output).not.toContain(ESCAPE),
  },
  {
    name: 'a password beside the line of a finding',
    files: {
      'src/dump.ts': `
        import { execSync } from 'node:child_process';
        export const dump = () => execSync('echo -pHunter2'); // @dump`,
    },
    source: `import { dump } from '../src/dump';`,
    tests: { 'is not quoted by the runner': fails('dump();', { api: 'child_process.execSync', at: 'dump' }) },
    output: { lacks: ['Hunter2'] },
  },
];
