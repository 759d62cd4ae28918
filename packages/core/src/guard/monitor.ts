import { monitors } from '../watch/record-call';
import { unwatchStalls, watchStalls } from '../stalls/heartbeat';
import { findingsOf } from '../finding/blocking-error';
import { formatEntry } from '../finding/message';
import { createTally } from '../finding/tally';
import { modeFromEnvironment } from '../options/load';
import { withOptions } from '../rules/settings';
import { guard } from '../scope/scope';
import { createWatch, type Watch } from '../watch/watch';
import type { Realm } from '../support/builtins';
import { print } from '../support/print';
import { privately } from '../support/privately';
import type { Monitor, Options } from '../model/public-types';
import { createLagMeter } from './lag';
import { currentSession, printNotice } from './session';

const MAX_SITES = 2000;

function printOncePerSite({ tally, settings }: Watch): Watch['onEntry'] {
  return (entry) => {
    if (tally.omitted.count > 0)
      printNotice(`more than ${MAX_SITES} sites have blocked. New ones are not shown.`);
    if (tally.entries.get(entry.site.siteKey)?.count !== 1) return;
    print(`loopguard: a call blocked the event loop\n\n${privately(() => formatEntry(entry, settings))}\n`);
  };
}

export function monitor(realm: Realm, options?: Options): Monitor {
  const settings = withOptions(currentSession().settings, options, 'monitor()');
  // A `mode` in the config file is meant for tests, and a monitor never throws.
  const watch = createWatch({ ...settings, mode: 'warn' }, realm);
  watch.tally = createTally(MAX_SITES, 'siteKey');
  if (!settings.onBlocking) watch.onEntry = printOncePerSite(watch);
  const lag = createLagMeter(settings);
  let stopped = (modeFromEnvironment() ?? options?.mode) === 'off';

  function resume(): void {
    if (stopped || monitors.has(watch)) return;
    monitors.add(watch);
    guard.watches++;
    watchStalls(watch, printNotice);
    lag.start();
  }

  function pause(): void {
    if (!monitors.has(watch)) return;
    unwatchStalls(watch);
    monitors.delete(watch);
    guard.watches--;
    lag.stop();
  }

  resume();
  return {
    pause,
    resume,
    stop() {
      pause();
      stopped = true;
    },
    get active() {
      return monitors.has(watch);
    },
    stats: () => ({
      lag: lag.stats(),
      findings: findingsOf(watch).sort((a, b) => b.durationMs - a.durationMs),
    }),
  };
}
