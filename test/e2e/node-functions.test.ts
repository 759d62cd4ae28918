import { expect, test } from 'vitest';
import { ATOMICS_WAIT, BUILT_INS, LEFT_OUT, NATIVE } from '../../packages/core/src/catalogue/catalogue';
import { evaluate } from '../support/evaluate';

test('each *Sync function that Node exports is a rule, or deliberately left out', async () => {
  const exported = await evaluate(`
    const names = new Set([...require('node:module').builtinModules, 'sqlite'].map((name) => name.replace('node:', '')));
    const found = [...names].flatMap((name) => {
      const exports = process.getBuiltinModule('node:' + name) ?? {};
      const keys = Object.getOwnPropertyNames(exports).filter((key) => /^[^_].*Sync$/.test(key));
      return keys.filter((key) => typeof exports[key] === 'function').map((key) => name + '.' + key);
    });
    console.log(JSON.stringify(found));`);
  expect(exported).toContain('fs.readFileSync');
  const rules = [...BUILT_INS, ...NATIVE].map(({ api }) => api);
  expect(exported.filter((api) => !rules.includes(api) && !(api in LEFT_OUT))).toEqual([]);
});

test('a wrapper has the properties, results and errors of its original', async () => {
  const { before, after, replaced } = await evaluate(`
    const fs = require('node:fs');
    const { inspect } = require('node:util');
    const at = (api) => api.split('.').reduce((owner, key, index) =>
      index === 0 ? (process.getBuiltinModule(key) ?? globalThis[key]) : key === 'Dir' ? owner.Dir.prototype : owner?.[key], null);
    const apis = ${JSON.stringify([...BUILT_INS, ATOMICS_WAIT].map(({ api }) => api))}.filter((api) => typeof at(api) === 'function');
    const originals = apis.map(at);
    const outcomeOf = (call) => { try { return inspect(call()); } catch (error) { return [error.name, error.code, error.message]; } };
    const describe = () => ({
      shapes: apis.map(at).map((fn) => [fn.name, fn.length, Object.keys(fn), Object.getOwnPropertySymbols(fn).map(String)]),
      enumerable: Object.keys(fs),
      outcomes: [
        () => fs.readFileSync('package.json'),
        () => fs.readFileSync('absent'),
        () => fs.statSync(),
        () => fs.realpathSync.native('.'),
        () => { const dir = fs.opendirSync('.'); try { return typeof dir.readSync().name; } finally { dir.closeSync(); } },
        () => fs.Dir.prototype.readSync.call({}),
        () => require('node:zlib').gunzipSync('no gzip'),
        () => new (require('node:crypto').DiffieHellman)(),
        () => Atomics.wait([], 0, 0, 1),
      ].map(outcomeOf),
    });
    const before = describe();
    let after;
    require('loopguard').measureBlocking(() => (after = describe()));
    console.log(JSON.stringify({ before, after, replaced: apis.every((api, index) => at(api) !== originals[index]) }));`);
  expect(replaced).toBe(true);
  expect(after).toEqual(before);
});

// In a process of its own, since both take longer the more a runner has loaded.
test('inspecting the heap is a finding', async () => {
  const apis = await evaluate(`
    const { measureBlocking } = require('loopguard');
    const v8 = require('node:v8');
    measureBlocking(() => [v8.getHeapSnapshot().destroy(), v8.queryObjects(class {})])
      .then(({ findings }) => console.log(JSON.stringify(findings.map(({ api }) => api).sort())));`);
  expect(apis).toEqual(['v8.getHeapSnapshot', 'v8.queryObjects']);
});
