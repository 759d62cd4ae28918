import { expect, test } from 'vitest';
import { runtimeStackFrameOf } from '../src/stack/original';

test("a frame is shown by one object, and a copy that is moved to its loop's line by another", () => {
  const script = { origin: 'package', package: { name: 'a', file: 'index.js' } };
  const frame = { script, name: 'wait', line: 5, column: 3 };
  expect(runtimeStackFrameOf(frame)).toBe(runtimeStackFrameOf(frame));
  const moved = { ...frame, original: { script, line: 4, column: 1 } };
  expect([frame, moved].map((each) => runtimeStackFrameOf(each).line)).toEqual([5, 4]);
});
