import { expect, test } from 'vitest';
import { describeScript } from '../src/stack/frame';
import { largestShare } from '../src/stalls/holder';

const url = '/app/src/work.js';
const script = describeScript(url, '/app');
const settings = { setupFiles: [], testFiles: [] };

function frame(name) {
  const place = { script, line: name.charCodeAt(0), column: 1 };
  return { ...place, url, name, original: place, source: { names: [name] } };
}

/** Each key is a stack of functions with one letter each, the outermost first. Its value is the time. */
function holderOf(times) {
  const samples = Object.entries(times).map(([stack, ms]) => ({
    path: { frames: [...stack].reverse().map(frame) },
    ms,
  }));
  return largestShare(samples, settings).holder.name;
}

test.each([
  ['the innermost function with most of the time', { abc: 70, ab: 20, a: 10 }, 'c'],
  ['the caller of two functions that share the time', { abc: 55, abd: 45 }, 'b'],
  ['the largest part, where no function has most', { ab: 40, cd: 30, ef: 30 }, 'b'],
  ['the inner function, though a sample lacks its caller', { ab: 99, b: 1 }, 'b'],
  ['the later of two functions that call each other', { ab: 10, aba: 60, abab: 30 }, 'b'],
])('a hold belongs to %s', (_, times, holder) => {
  expect(holderOf(times)).toBe(holder);
});
