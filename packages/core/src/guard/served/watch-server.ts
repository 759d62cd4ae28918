// Watches the requests that this thread serves, for `run` and `scan`. No signal is listened for, since that would change
// how the server ends. Instead, whatever a request has blocked is in the journal before its answer leaves the process.
import { endLongBurst } from '../../busy-waits/thread-bursts';
import type { JournalLine } from '../../model/journal';
import { requests, type Request } from '../../requests/request';
import { lookAtHoldSoFar, unwatchStalls, watchStalls } from '../../stalls/heartbeat';
import { now, setTimeout } from '../../support/builtins';
import { messageOf } from '../../support/errors';
import { safely } from '../../support/notices';
import { asOwnWork, isOwnWork, withRealFs } from '../../support/own-work';
import type { Calls, Suspicion } from '../../watch/call-log';
import { createWatch, type Watch } from '../../watch/watch';
import { keepFollowing, setMonitoring } from '../../watch/watches';
import { beforeAnswers } from './answers';
import { createJournal } from './journal';
import { createPrograms, type ServerOrders } from './programs';
import { createServedRequest, type Program, type ServedRequest } from './served-request';

export interface ServerWatch extends ServerOrders {
  write: (line: JournalLine) => void;
  /** Whether a request is one to watch. */
  counts: (request: Request) => boolean;
}

/** For what no answer follows. */
const SAVE_AFTER_MS = 50;
/** A hold that writes all the time is not looked at for each write. */
const LOOK_EVERY_MS = 5;

export function watchServer({ write, counts, ...orders }: ServerWatch): void {
  const journal = createJournal(write);
  const notice = (text: string) => write({ type: 'notice', text });
  const currentProgram = createPrograms(orders, journal, notice);
  const served = new WeakMap<Request, ServedRequest>();
  /** Those whose lines may be out of date. */
  const active = new Set<ServedRequest>();
  let guessed: ServedRequest[] = [];
  let watching: { watch: Watch; program: Program } | undefined;
  let [begun, lookedAt, isLooking, isSaveDue, isBroken] = [0, 0, false, false, false];

  function save(): void {
    if (active.size === 0) return;
    withRealFs(() => {
      for (const each of active) {
        if (each.request.endedAt !== undefined) active.delete(each);
        each.save();
      }
    });
  }

  function saveSoon(): void {
    if (isSaveDue) return;
    isSaveDue = true;
    setTimeout(() => {
      isSaveDue = false;
      safely('saving a request', save);
      if (active.size > 0) saveSoon();
    }, SAVE_AFTER_MS).unref();
  }

  function ownerOf({ request }: Calls): ServedRequest | undefined {
    const owner = request && served.get(request);
    if (owner) active.add(owner);
    return owner;
  }

  /** The heartbeat's account of a whole hold replaces the guesses that were written while it lasted. */
  function takeSuspicion(suspicion: Suspicion): void {
    for (const each of guessed.splice(0)) {
      each.guess([]);
      active.add(each);
    }
    const found = withRealFs(suspicion);
    if (isLooking) guessed = [...new Set(found.flatMap((calls) => ownerOf(calls) ?? []))];
    else for (const calls of found) ownerOf(calls)?.add(calls);
    for (const each of guessed) each.guess(found.filter(({ request }) => request === each.request));
  }

  /** A request's first call along a path is saved at once, in case no answer follows. */
  function onRecord(watch: Watch): void {
    watch.log.latest.clear();
    for (const item of watch.log.items.splice(0)) {
      if (typeof item === 'function') {
        takeSuspicion(item);
        save();
        continue;
      }
      const owner = ownerOf(item);
      const isNew = owner && !owner.hasSeen(item.path);
      owner?.add(item);
      if (isNew) withRealFs(() => owner.save());
    }
    if (active.size > 0) saveSoon();
  }

  function stopWatching(): void {
    if (!watching) return;
    unwatchStalls(watching.watch);
    setMonitoring(watching.watch, false);
  }

  function watchFor(program: Program): void {
    stopWatching();
    const watch = createWatch(program.settings, globalThis);
    watch.isMonitor = true;
    watch.onRecord = () => onRecord(watch);
    watching = { watch, program };
    setMonitoring(watch, true);
    watchStalls(watch, notice);
  }

  function begin(request: Request): void {
    const program = currentProgram();
    if (watching?.program !== program) asOwnWork(() => watchFor(program));
    const each = createServedRequest(request, begun++, program, journal);
    served.set(request, each);
    active.add(each);
    // Its name is asked for as late as can be, but the command has to know that there was a request.
    if (begun === 1) save();
    saveSoon();
  }

  function saveEverything(): void {
    if (!watching || isOwnWork) return;
    endLongBurst();
    if (now() - lookedAt > LOOK_EVERY_MS) {
      isLooking = true;
      try {
        lookAtHoldSoFar(watching.watch);
      } finally {
        [isLooking, lookedAt] = [false, now()];
      }
    }
    save();
  }

  keepFollowing();
  requests.onBegin((request) => {
    // Each request is counted in its own journal line, so the watch need not keep it.
    watching?.watch.requests.open.splice(0);
    if (isBroken || !counts(request)) return;
    try {
      begin(request);
    } catch (error) {
      isBroken = true;
      write({ type: 'fault', text: messageOf(error) });
    }
  });
  const saveSafely = () => safely('saving a request', saveEverything);
  beforeAnswers(saveSafely);
  process.on('exit', saveSafely);
}
