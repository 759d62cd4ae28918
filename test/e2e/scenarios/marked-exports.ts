import { fails, passes } from '../../support/scenario';

const library = (name) => ({ [`node_modules/${name}/index.js`]: 'exports.resize = () => 1;' });
const marked = { api: 'custom.resize', has: [/\b1 blocking call\b/] };
const named = (name) => `import { resize } from '${name}';\nexport const run = () => resize();`;

export default ({ runner, traits }) => [
  {
    name: 'marking a function that a module exports',
    when: !traits.nativeEsm,
    files: {
      ...library('copied'),
      ...library('imported'),
      ...library('later'),
      ...library('qualified'),
      'src/copies.cjs': `const { resize } = require('copied');\nexports.run = () => resize();`,
      'src/copies-node.cjs': `const cpus = require('node:os').cpus;\nexports.run = () => cpus();`,
      'src/imports.ts': named('imported'),
      'src/later.ts': named('later'),
      'src/own.ts': 'export const resize = () => 1;',
      'src/uses-own.ts': named('./own'),
      'src/qualified.cjs': `const images = require('qualified');\nexports.run = () => images.resize();`,
    },
    source: `
      import os from 'node:os';
      import { markBlocking } from 'loopguard';
      import copied from 'copied';
      import imported from 'imported';
      import later from 'later';
      import qualified from 'qualified';
      import '../src/copies.cjs';
      import '../src/copies-node.cjs';
      import '../src/imports';
      import * as own from '../src/own';
      import usesQualified from '../src/qualified.cjs';
      import * as usesOwn from '../src/uses-own';

      const undos = [copied, imported, later, qualified, own].map((exports) => markBlocking(exports, 'resize'));
      markBlocking(os, 'cpus')();
    `,
    tests: {
      'called as a method': fails('usesQualified.run();', marked),
      "imported by name from the project's own module": fails('usesOwn.run();', marked),
      'imported by name afterwards': fails(`(await import('../src/later')).run();`, marked),
      ...(runner === 'jest' && {
        'imported by name from a package': fails(`require('../src/imports').run();`, marked),
      }),
      'after the undo': passes(`
        undos.forEach((undo) => undo());
        expect([usesQualified, usesOwn, await import('../src/later')].map(({ run }) => run())).toEqual([1, 1, 1]);
      `),
    },
    output: {
      has: [
        'src/copies.cjs has already imported "resize" by name',
        'src/copies-node.cjs has already imported "cpus" by name',
        ...(runner === 'vitest' ? ['src/imports.ts has already imported "resize" by name'] : []),
      ],
      lacks: [/(qualified\.cjs|own\.ts|later\.ts) has already/, 'not seen in an ES module'],
    },
  },
];
