import { expect, test } from 'vitest';
import { isNamedLikeTest, isTestCodePath } from '../src/support/test-paths';

test.each([
  ['src/a.test.ts', true, true],
  ['src/a.e2e-spec.ts', true, true],
  ['src/__tests__/a.js', true, true],
  ['test/helper.js', false, true],
  ['src/ab-test.js', true, false],
  ['src/orders_test.js', true, false],
  ['jest.e2e.js', false, false],
  ['src/latest.js', false, false],
])('%s: named like a test is %s, test code is %s', (file, named, code) => {
  expect([isNamedLikeTest(file), isTestCodePath(file)]).toEqual([named, code]);
});

test('the last glob that matches decides over the name', () => {
  const globs = [true, false].map((isTest) => ({ isTest, matches: (file: string) => file === 'test/a.js' }));
  expect(isTestCodePath('test/a.js', globs)).toBe(false);
  expect(isTestCodePath('test/a.js', globs.toReversed())).toBe(true);
});
