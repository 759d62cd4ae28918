// A slow test that is the same under several runners or set-ups. `npm test` runs it under one of them, and
// `npm run test:repeats` under the others.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pickFor } from './scenario';

const withRepeats = (declare) => (cases: string[]) => (title: string, body) => {
  const main = pickFor(`${path.basename(expect.getState().testPath)} ${title}`, cases);
  for (const each of cases) declare.each([each])(title, { tags: each === main ? [] : ['repeat'] }, body);
};

/** Like `test.each`. */
export const testRepeated = withRepeats(test);
/** Like `describe.each`. */
export const describeRepeated = withRepeats(describe);
