// Hints for Node's functions that are advice in words, and the code that a reader would write after them.
import { atStartUp, type Proof } from './proof';
import { quickQueryHint, sqliteProofs } from './sqlite';
import { ZIP } from './zip';

const ONCE = "do this once at start-up, in a module's top-level code";
const SLEEP = 'await setTimeout(ms) from node:timers/promises';
const sleeping = (result: string) => ({
  top: "const { setTimeout } = require('node:timers/promises');",
  run: `await setTimeout(30, ${result})`,
});

const once = (api: string, blocking: string, more: Partial<Proof>): Proof => ({
  ...{ api, blocking, hint: ONCE, fixes: { 'at start-up': atStartUp(blocking) } },
  ...more,
});

/** Nothing frees the loop of these, and the hint says so. */
const unavoidable = (api: string, blocking: string, pick: string): Proof => ({
  ...{ api, blocking, pick },
  hint: 'it always stops the process: remove it, or allow it where nobody is being served',
  fixes: { allowed: { run: blocking, allow: { api } } },
});

const agreeing = (api: string, args: string, hint: string, fixed: string): Proof => {
  const pair = (make: string) => `[${make}, ${make}]`;
  return {
    ...{ api, hint, top: "const prime = crypto.getDiffieHellman('modp1').getPrime();" },
    blocking: pair(`${api}(${args})`),
    fixes: { 'a known group': pair(fixed) },
    pick: '([a, b]) => { const [x, y] = [a.generateKeys(), b.generateKeys()]; return a.computeSecret(y).equals(b.computeSecret(x)); }',
  };
};

export const NODE_OTHERS: Proof[] = [
  once('process.report.getReport', 'process.report.getReport()', {
    pick: '({ header }) => header.processId',
  }),
  once('process.loadEnvFile', "process.loadEnvFile(at('env'))", {
    top: "delete process.env.PROVED; fs.writeFileSync(at('env'), 'PROVED=yes');",
    pick: '() => process.env.PROVED',
  }),
  unavoidable('process.report.writeReport', "process.report.writeReport(at('r.json'))", 'fs.unlinkSync'),
  ...['createDiffieHellman', 'DiffieHellman'].map((name) =>
    agreeing(
      `crypto.${name}`,
      'prime',
      "it tests the prime: use crypto.getDiffieHellman('modp14') on both sides",
      "crypto.getDiffieHellman('modp14')",
    ),
  ),
  ...['getDiffieHellman', 'createDiffieHellmanGroup', 'DiffieHellmanGroup'].map((name) =>
    agreeing(
      `crypto.${name}`,
      "'modp1'",
      "it tests this group's prime: use 'modp14' on both sides",
      `crypto.${name}('modp14')`,
    ),
  ),
  {
    api: 'Atomics.wait',
    hint: `use await Atomics.waitAsync(…).value; to sleep, ${SLEEP}`,
    top: 'const cell = new Int32Array(new SharedArrayBuffer(4));',
    blocking: 'Atomics.wait(cell, 0, 0, 30)',
    fixes: { waitAsync: 'await Atomics.waitAsync(cell, 0, 0, 30).value', sleep: sleeping("'timed-out'") },
  },
  {
    api: 'busy-wait',
    hint: `replace the loop with ${SLEEP}`,
    top: 'function pause(ms) {\n const end = Date.now() + ms;\n while (Date.now() < end);\n }',
    blocking: 'pause(300)',
    fixes: { sleep: sleeping('undefined') },
  },
  ...sqliteProofs('sqlite', "require('node:sqlite').DatabaseSync", "process.getBuiltinModule('node:sqlite')"),
  {
    api: 'sqlite.get',
    title: 'through a tag store',
    hint: quickQueryHint('sqlite'),
    needs: "process.getBuiltinModule('node:sqlite')?.DatabaseSync.prototype.createTagStore",
    top: "const sql = new (require('node:sqlite').DatabaseSync)(':memory:').createTagStore();",
    blocking: 'sql.get`select 1 as one`',
    fixes: { allowed: { run: 'sql.get`select 1 as one`', allow: true } },
  },
  ...ZIP,
];

/** These take longer the more the process has loaded, so they get one of their own. */
export const HEAP: Proof[] = [
  unavoidable('v8.writeHeapSnapshot', "v8.writeHeapSnapshot(at('heap'))", 'fs.unlinkSync'),
  unavoidable('v8.getHeapSnapshot', 'v8.getHeapSnapshot()', '(stream) => stream.destroy().destroyed'),
  unavoidable('v8.queryObjects', 'v8.queryObjects(class {})', '(count) => count'),
];
