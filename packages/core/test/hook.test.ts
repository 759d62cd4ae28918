import { expect, test } from 'vitest';
import { defineHook } from '../src/hooks/hook';
import { withLastLine } from '../src/hooks/last-line';
import { createModuleLoads } from '../src/hooks/module-loads';
import { createNotices } from '../src/support/notices';

const MAIN = '/project/node_modules/tiny/index.js';

function setUp(plan = {}) {
  const said = [];
  const loads = createModuleLoads();
  const hook = defineHook({
    name: 'tiny',
    withoutIt: 'it is not seen',
    onModule: ({ exports }, { wrap }) => wrap(exports, 'run', (original) => () => `hooked ${original()}`),
    ...plan,
  });
  hook.setUp(
    loads,
    createNotices((text) => said.push(text)),
  );
  return { hook, loads, said };
}

test('a hook sets itself up, says that it took hold, and undoes itself', () => {
  const { hook, loads, said } = setUp();
  const run = () => 'run';
  expect(hook.tookHold()).toBeUndefined();
  const exports = loads.loaded(MAIN, { run });
  expect([exports.run(), hook.tookHold(), said]).toEqual(['hooked run', true, []]);
  hook.dispose();
  expect([exports.run, loads.loaded(MAIN, { run }).run, loads.isAwaited(MAIN)]).toEqual([run, run, false]);
});

test('a miss is said once, when the main module has run', () => {
  const { hook, loads, said } = setUp();
  loads.loaded('/project/node_modules/tiny/part.js', {});
  loads.loaded('/project/node_modules/tinier/index.js', {});
  expect([hook.tookHold(), said]).toEqual([undefined, []]);
  loads.loaded(MAIN, {});
  loads.loaded(MAIN, {});
  expect([hook.tookHold(), said]).toEqual([
    false,
    [expect.stringMatching(/^tiny .* could not be hooked, so it is not seen/)],
  ]);
});

test('an error in a hook is the cause that it gives, and does not reach the importer', () => {
  const { loads, said } = setUp({ onModule: () => expect.fail('it broke') });
  const exports = {};
  expect(loads.loaded(MAIN, exports)).toBe(exports);
  expect(said).toEqual([expect.stringContaining('it broke')]);
});

test('a start that fails half-way leaves nothing changed', () => {
  const [run, owner] = [() => 1, {}];
  owner.run = run;
  const { said } = setUp({
    start: ({ wrap }) => wrap(owner, 'run', () => () => 2) && expect.fail('it broke'),
  });
  expect([owner.run, said]).toEqual([run, [expect.stringContaining('it broke')]]);
});

test("an ES module's last line can replace its functions, and moves nothing", async () => {
  const source = 'function a() { return 1; }\nexport const GET = () => 1;\nexport { a };';
  const code = withLastLine(
    source,
    (rebind) => `['a', 'GET'].forEach((name) => (${rebind})(name, () => 2));`,
  );
  const { a, GET } = await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(code)}`);
  expect([a(), GET(), code.indexOf('GET')]).toEqual([2, 2, source.indexOf('GET')]);
});
