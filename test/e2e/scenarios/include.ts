// An `include` must hide nothing that its user did not mean to hide. The matching itself is among the rules.
import { fails, passes } from '../../support/scenario';
import { importLook, look } from './shared';

export default [
  {
    name: 'an include that matches no file',
    options: { include: ['lib/**'] },
    files: look,
    source: importLook,
    tests: { looks: passes('look();') },
    output: { has: [/include: \['lib\/\*\*'\] matches no file.*root, .*project-/, 'include dropped 1 call'] },
  },
  {
    name: "a dependency's call that a helper only awaits",
    options: { include: ['src/**'] },
    files: {
      ...look,
      'node_modules/late-reader/index.js': `exports.read = async () => { await null; return require('node:fs').statSync('.'); };`,
      'test/helper.ts': `import { read } from 'late-reader';\nexport async function viaHelper() { await read(); }`,
    },
    source: `import { viaHelper } from './helper';`,
    tests: { 'is not hidden': fails('await viaHelper();', { api: 'fs.statSync', has: ['late-reader'] }) },
    output: { lacks: ['matches no file'] },
  },
];
