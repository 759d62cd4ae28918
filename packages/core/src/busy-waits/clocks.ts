import { performance } from 'node:perf_hooks';
import { onManyClockReads } from './thread-bursts';
import type { Realm } from '../support/builtins';
import { replaceOnce, type AnyFunction, type Wrap } from '../patch/registry';

const READS_PER_CHECK = 64;
let reads = 0;

// Both wrappers count in place, since a call more would show in the cost of a clock read.
const counted: Wrap = (original) => {
  // A method, because like the original it is no constructor.
  const holder: { read: AnyFunction } = {
    read() {
      if (++reads > READS_PER_CHECK) {
        reads = 0;
        onManyClockReads();
      }
      return original.call(this);
    },
  };
  return holder.read;
};

const countedWithArgument: Wrap = (original) =>
  function (previous) {
    if (++reads > READS_PER_CHECK) {
      reads = 0;
      onManyClockReads();
    }
    return original(previous);
  };

/** `Date` itself is left alone. A loop on `new Date()` has to read its value, and that is counted. */
const DATE_READERS = ['getTime', 'valueOf', 'getSeconds', 'getMilliseconds'];

export function watchClocks(realm: Realm): void {
  // Fake timers mark their stand-ins with `clock`, and bring the real ones back later.
  const { Date: date } = realm;
  const realDate = ('clock' in date ? (date.clock as { _Date?: DateConstructor })._Date : undefined) ?? date;
  replaceOnce(realDate, 'now', counted);
  for (const name of DATE_READERS) replaceOnce(realDate.prototype, name, counted);
  replaceOnce(Object.getPrototypeOf(performance) as object, 'now', counted);
  const hrtime = realm.process?.hrtime as NodeJS.HRTime | undefined;
  if (!hrtime || 'clock' in hrtime) return;
  replaceOnce(hrtime, 'bigint', counted);
  replaceOnce(realm.process, 'hrtime', countedWithArgument);
}
