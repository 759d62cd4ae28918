import { expect, test } from 'vitest';
import { pickFor, fails, passes } from './support/scenario';
import { checkScenario } from './support/scenario-check';

test.each([
  [{ optoins: {} }, 'the unknown key "optoins".'],
  [{ runner: 'vitset' }, 'the unknown runner "vitset"'],
  [{ output: { hass: [] } }, 'the unknown key "hass" in output'],
  [{ stops: { api: 'fs.statSync' } }, 'the unknown key "api" in stops'],
  [{ fileFails: { lack: [] } }, 'the unknown key "lack" in fileFails'],
  [{ tests: { a: passes(''), b: fails('', { apis: [] }) } }, 'the unknown key "apis" in the test "b"'],
  [{ tests: { a: { status: 'pased' } } }, 'the unknown status "pased" in the test "a"'],
  [{ tests: { a: fails({ function: 'f' }) } }, '"function" without "at"'],
])('a scenario with %j is refused', (keys, fault) => {
  expect(() => checkScenario({ name: 'one', ...keys })).toThrow(`The scenario "one" has ${fault}`);
});

test("a scenario's name alone picks its runner", () => {
  const names = Array.from({ length: 20 }, (_, index) => `scenario ${index}`);
  const pick = (runners) => names.map((name) => pickFor(name, runners));
  expect(new Set(pick(['vitest', 'jest']))).toEqual(new Set(['vitest', 'jest']));
  expect(pick(['jest', 'vitest'])).toEqual(pick(['vitest', 'jest']));
  expect(new Set(pick(['jest']))).toEqual(new Set(['jest']));
});
