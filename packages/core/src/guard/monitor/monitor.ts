import { formatEntry } from '../../finding/message';
import { createTally, findingOf, foldBySite } from '../../finding/tally';
import type { Monitor, MonitorStats, Options } from '../../model/public-types';
import { modeFromEnvironment } from '../../options/load';
import { validateOptions } from '../../options/validate';
import { requests } from '../../requests/request';
import { withOptions } from '../../rules/settings';
import { unwatchStalls, watchStalls } from '../../stalls/heartbeat';
import type { Realm } from '../../support/builtins';
import { keepTicksQuick } from '../../support/keep-ticks-quick';
import { printNotice, safely, sayMonitorIsOff } from '../../support/notices';
import { print } from '../../support/print';
import { judgeNow, judgeWhile } from '../../watch/judge';
import { previewRequests } from '../../watch/request-log';
import { createWatch, type Watch } from '../../watch/watch';
import { isMonitoring, setMonitoring } from '../../watch/watches';
import { createIdleJudge } from './idle-judge';
import { createLagMeter } from './lag';
import { proveDetection } from '../self-check';
import { currentSession } from '../session';

const MAX_SITES = 2000;
/** A site has one for each of its routes. */
const MAX_ENTRIES = 5 * MAX_SITES;

function printOncePerSite({ settings }: Watch): Watch['onEntry'] {
  const printed = new Set<string>();
  return (entry) => {
    if (printed.has(entry.site.siteKey)) return;
    if (printed.size >= MAX_SITES)
      return printNotice(`more than ${MAX_SITES} sites have blocked. New ones are not shown.`);
    printed.add(entry.site.siteKey);
    print(`loopguard: a call blocked the event loop\n\n${formatEntry(entry, settings)}\n`);
  };
}

function findingsOf(watch: Watch): MonitorStats['findings'] {
  safely('judging a call', () => judgeNow(watch));
  const routesBySite = previewRequests(watch.requests, watch.tally.entries.values());
  const findings = foldBySite(watch.tally).map((entry) => {
    const routes = routesBySite.get(entry.site.lineKey);
    return Object.assign(findingOf(entry, watch.realm), routes && { routes });
  });
  return watch.realm.Array.from(findings).sort((a, b) => b.durationMs - a.durationMs);
}

function startMonitor(realm: Realm, options: Options | undefined): Monitor {
  const settings = withOptions(currentSession().settings, options, 'monitor()');
  // A `mode` in the config file is meant for tests, and a monitor never throws.
  const watch = createWatch({ ...settings, mode: 'warn', advising: false }, realm);
  watch.isMonitor = watch.requests.countsEarly = true;
  watch.tally = createTally(MAX_ENTRIES, 'siteKey');
  if (!settings.onBlocking) watch.onEntry = printOncePerSite(watch);
  const timers = [createIdleJudge(watch), createLagMeter(settings)] as const;
  let stopped = (modeFromEnvironment() ?? options?.mode) === 'off';
  let releaseAppContexts: (() => void) | undefined;

  /** At exit no request waits, so the remaining calls are judged here, parsing and all. */
  const onExit = () => safely('judging a call', () => judgeWhile(watch, () => true));

  function resume(): void {
    if (stopped || isMonitoring(watch)) return;
    setMonitoring(watch, true);
    if (settings.onBlocking ?? settings.context) releaseAppContexts = requests.keepAppContexts();
    safely('starting the profiler', () => watchStalls(watch, printNotice));
    for (const timer of timers) timer.start();
    process.on('exit', onExit);
  }

  function pause(): void {
    if (!isMonitoring(watch)) return;
    safely('judging a call', () => {
      unwatchStalls(watch);
      judgeNow(watch);
    });
    releaseAppContexts?.();
    setMonitoring(watch, false);
    for (const timer of timers) timer.stop();
    process.off('exit', onExit);
  }

  if (!stopped) {
    keepTicksQuick();
    proveDetection(settings);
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
      return isMonitoring(watch);
    },
    stats: () => ({ lag: timers[1].stats(), findings: findingsOf(watch) }),
  };
}

const NO_LAG = { meanMs: 0, p50Ms: 0, p99Ms: 0, maxMs: 0 };

/** Only a mistake in `options` is thrown. A server must start even when its config or its baseline cannot be read. */
export function monitor(realm: Realm, options?: Options): Monitor {
  if (options !== undefined) validateOptions(options, 'monitor()');
  try {
    return startMonitor(realm, options);
  } catch (error) {
    sayMonitorIsOff(error);
    return {
      pause() {},
      resume() {},
      stop() {},
      active: false,
      stats: () => ({ lag: { ...NO_LAG }, findings: [] }),
    };
  }
}
