import { createHistogram } from 'node:perf_hooks';
import type { Settings } from '../../rules/settings';
import { notify } from '../../watch/callbacks';
import { clearInterval, now, setInterval } from '../../support/builtins';
import { print } from '../../support/print';
import { formatMs } from '../../support/text';
import type { LagAlert, MonitorStats } from '../../model/public-types';

const RESOLUTION_MS = 10;
const PRINT_EVERY_MS = 10_000;

function printAlerts(): (alert: LagAlert) => void {
  const printedAt = { warn: -Infinity, critical: -Infinity };
  return ({ level, lagMs }) => {
    if (now() - printedAt[level] < PRINT_EVERY_MS) return;
    printedAt[level] = now();
    print(`loopguard: the event loop lagged ${formatMs(lagMs)} (${level})`);
  };
}

/** Measures how late the loop is, and raises the alerts that the settings ask for. */
export function createLagMeter({ lag = {}, onLag = printAlerts() }: Settings) {
  const { warnMs = Infinity, criticalMs = Infinity } = lag;
  // monitorEventLoopDelay would count a pause as lag. This holds microseconds, and none below 1.
  const histogram = createHistogram();
  let timer: NodeJS.Timeout | undefined;
  let last = 0;

  function tick(): void {
    const lagMs = now() - last - RESOLUTION_MS;
    histogram.record(Math.max(Math.round(lagMs * 1000), 1));
    const level = lagMs >= criticalMs ? 'critical' : lagMs >= warnMs ? 'warn' : undefined;
    if (level) notify('onLag', () => onLag({ level, lagMs }));
    last = now();
  }

  const lagOf = (microseconds: number) => (histogram.count > 0 ? microseconds / 1000 : 0);
  return {
    start(): void {
      last = now();
      timer = setInterval(tick, RESOLUTION_MS).unref();
    },
    stop(): void {
      clearInterval(timer);
    },
    stats: (): MonitorStats['lag'] => ({
      meanMs: lagOf(histogram.mean),
      p50Ms: lagOf(histogram.percentile(50)),
      p99Ms: lagOf(histogram.percentile(99)),
      maxMs: lagOf(histogram.max),
    }),
  };
}
