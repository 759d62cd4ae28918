// A built-in that is not loaded yet is wrapped when it loads.
import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate';

const FORMS = {
  require: (name) => `require('${name}')`,
  import: (name) => `await import('node:${name}')`,
  getBuiltinModule: (name) => `process.getBuiltinModule('${name}')`,
};
const APIS = ['crypto.pbkdf2Sync', 'zlib.gzipSync'];

/** Loads two built-ins inside a block and calls them. Gives the findings, and which of the two were loaded before. */
function loadInBlock(load, first = '') {
  return evaluate(`
    const list = process.moduleLoadList;
    ${first}
    require('loopguard').measureBlocking(async () => {
      loadedBefore = ['crypto', 'zlib'].filter((name) => list.includes('NativeModule ' + name));
      const [{ pbkdf2Sync }, { gzipSync }] = [${load('crypto')}, ${load('zlib')}];
      pbkdf2Sync('a', 'b', 1, 8, 'sha256');
      gzipSync('a');
    }).then(({ findings }) => console.log(JSON.stringify({ loadedBefore, apis: findings.map(({ api }) => api).sort() })));`);
}

test.for(Object.keys(FORMS))('one is left unloaded, and guarded once %s loads it', async (form) => {
  expect(await loadInBlock(FORMS[form])).toEqual({ loadedBefore: [], apis: APIS });
});

test('one that another built-in loads is guarded', async () => {
  const { apis } = await loadInBlock(
    (name) => `(require('node:http2'), require('node:https'), ${FORMS.import(name)})`,
  );
  expect(apis).toEqual(APIS);
});

test.for([
  ['is missing', 'delete process.moduleLoadList;'],
  [
    'is one that Node does not write to',
    `Object.defineProperty(process, 'moduleLoadList', { value: [...list] });`,
  ],
  ['cannot be put to the test', `require('node:path/win32');`],
])("they are wrapped at once if Node's list of loaded modules %s", async ([, first]) => {
  expect(await loadInBlock(FORMS.import, first)).toEqual({ loadedBefore: ['crypto', 'zlib'], apis: APIS });
});
