// A slow test that is the same under several runners or set-ups. `npm test` runs it under one of them, and
// `npm run test:repeats` under the others.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pickFor } from './scenario';

export const tagsFor = (name: string, each: string, cases: string[]) =>
  each === pickFor(name, cases) ? [] : ['repeat'];

const withRepeats = (declare) => (cases: string[]) => (title: string, body) => {
  const name = `${path.basename(expect.getState().testPath)} ${title}`;
  for (const each of cases) declare.each([each])(title, { tags: tagsFor(name, each, cases) }, body);
};

/** Like `test.each`. */
export const testRepeated = withRepeats(test);
/** Like `describe.each`. */
export const describeRepeated = withRepeats(describe);
