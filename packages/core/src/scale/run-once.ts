// One run of the user's two functions.
import { getHeapStatistics } from 'node:v8';
import { UsageError } from '../support/errors';
import { withCommas } from '../support/text';
import { longestHoldOf } from './longest-hold';
import type { ScaleTools, Subject } from './tools';
import type { Trial } from './trials';

/** Adds a line to an error's message. It stays the same object, with its class and its stack. */
function addNote(error: unknown, note: string): boolean {
  const { message, stack } = Object(error) as Partial<Error>;
  if (typeof message !== 'string') return false;
  const noted = `${message}\n(${note})`;
  if (message && typeof stack === 'string')
    Reflect.set(
      error as Error,
      'stack',
      stack.replace(message, () => noted),
    );
  return Reflect.set(error as Error, 'message', noted);
}

function memory() {
  const heap = getHeapStatistics();
  return { usedBytes: heap.used_heap_size + heap.external_memory, freeBytes: heap.total_available_size };
}

export function runnerOf({ makeInput, fn }: Subject, tools: ScaleTools): (n: number) => Promise<Trial> {
  const scheduledMs = () => tools.now() - (tools.threadTime().queuedMs ?? 0);
  const usedAtStart = memory().usedBytes;
  let largest = { n: 1, inputBytes: 0 };

  async function naming<T>(who: string, n: number, work: () => T): Promise<Awaited<T>> {
    try {
      return await work();
    } catch (error) {
      const note = `expectToScale: ${who} threw this at n = ${withCommas(n)}`;
      if (!addNote(error, note)) tools.notice(note.replace('this', 'an error'));
      throw error;
    }
  }

  /** A full heap ends the process, and with it every other test's result. */
  function assertRoomFor(n: number): void {
    if (n <= largest.n || (2 * largest.inputBytes * n) / largest.n < memory().freeBytes) return;
    throw new UsageError(
      `expectToScale(): the input for n = ${withCommas(n)} may not fit in memory, since that for ` +
        `n = ${withCommas(largest.n)} took ${Math.round(largest.inputBytes / 2 ** 20)} MB. Make the items smaller, or lower upTo.`,
    );
  }

  return async (n) => {
    if (!tools.isWanted())
      throw new UsageError('expectToScale() outlived its test. Await it, or give the test more time.');
    assertRoomFor(n);
    const [startedAt, before] = [scheduledMs(), memory()];
    const input = await naming('makeInput', n, () => makeInput(n));
    const { usedBytes } = memory();
    if (n > largest.n) largest = { n, inputBytes: usedBytes - before.usedBytes };
    // A collection in between hides what the input took. The growth since the start then tells, garbage and all.
    const inputBytes = Math.max(usedBytes - before.usedBytes, (usedBytes - usedAtStart) / 3);
    const run = () => fn(input as never);
    const hold = await naming('the measured function', n, () =>
      longestHoldOf(run, tools, () => tools.isWanted()),
    );
    return { ...hold, inputBytes, costMs: scheduledMs() - startedAt };
  };
}
