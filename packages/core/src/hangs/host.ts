// Vitest's tests run in workers. In its free main thread the watchdog costs next to nothing.
import fs from 'node:fs';
import path from 'node:path';
import { RECORDS_ENV } from '../model/environment';
import { ownRequire } from '../support/own-require';
import { shareTempFolder } from '../support/temp-folder';
import type { HostOptions } from './end-run';
import { HANG_MARKER, HANGS_ENV, watchdogFile } from './location';
import type * as Watchdog from './watchdog';

const POLL_MS = 250;
const KEY = Symbol.for('loopguard.hangs');

const loadWatchdog = () => ownRequire(watchdogFile()) as typeof Watchdog;

function hasPulses(folder: string): boolean {
  try {
    return fs.readdirSync(folder).length > 0;
  } catch {
    return false;
  }
}

/** Call before workers start. The watchdog is loaded once one of them has a pulse, since `configure()` can ask for it. */
export function hostWatchdog(options: HostOptions): void {
  // Each project calls this, and a changed config may load this module again.
  const holder = globalThis as { [KEY]?: HostOptions };
  if (holder[KEY]) return void Object.assign(holder[KEY], options);
  let folder: string;
  try {
    ({ folder } = shareTempFolder(HANGS_ENV));
  } catch {
    // Workers that need a folder will say that there is none.
    return;
  }
  Object.defineProperty(holder, KEY, { value: options });
  process.env[HANGS_ENV] = `${process.pid}:${folder}`;
  const timer = setInterval(() => {
    if (!hasPulses(folder)) return;
    clearInterval(timer);
    loadWatchdog().watchAsHost(folder, options);
  }, POLL_MS).unref();
}

/** For Jest's reporter. A worker with a hang has said so and ended itself, which to Jest fails only one file. */
export async function exitAfterHang(): Promise<void> {
  const folder = process.env[RECORDS_ENV];
  if (!folder || !fs.existsSync(path.join(folder, HANG_MARKER))) return;
  // Jest's default reporter holds back what workers print for 100 ms.
  await new Promise((resolve) => setTimeout(resolve, 300));
  loadWatchdog().exitRun();
}
