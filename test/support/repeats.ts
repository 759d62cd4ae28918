// A slow test that is the same under several runners or set-ups. `npm test` runs it under one of them, and
// `npm run test:rest` under the others.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pickFor } from './scenario';

/** The options of a test or suite that is left to `npm run test:rest` under every runner. */
export const LONG = { tags: ['long'] };

/** A name, or a list of arguments that starts with one. */
type Case = string | [string, ...unknown[]];

const nameOf = (each: Case) => (typeof each === 'string' ? each : each[0]);

export const tagsFor = (testName: string, each: Case, cases: Case[]) =>
  nameOf(each) === pickFor(testName, cases.map(nameOf)) ? [] : ['repeat'];

const withRepeats = (declare) => (cases: Case[]) => (title: string, body) => {
  const testName = `${path.basename(expect.getState().testPath)} ${title}`;
  for (const each of cases) declare.each([each])(title, { tags: tagsFor(testName, each, cases) }, body);
};

/** Like `test.each`. */
export const testRepeated = withRepeats(test);
/** Like `describe.each`. */
export const describeRepeated = withRepeats(describe);
