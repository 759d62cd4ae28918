// The settings in force: those of the running test file, or with no adapter those of the process.
import { formatEntry } from '../finding/message';
import { loadSettings, withOptions, type Settings } from '../rules/settings';
import { UNOWNED } from '../scope/ownership';
import { judgeNow } from '../watch/judge';
import { createWatch } from '../watch/watch';
import { setWatch, watchOf } from '../watch/watches';
import { setProject } from '../stack/call-path';
import { notices, printNotice } from '../support/notices';

export interface Session {
  settings: Settings;
  /** Says that something is not guarded fully. */
  notice: (text: string) => void;
  onConfigure?: () => void;
}

let file: Session | undefined;
let standalone: Session | undefined;
/** Given to `configure()` outside a test file: by a set-up file that runs before ours. */
let early: unknown[] = [];

function createStandalone(): Session {
  const settings = loadSettings({ projectRoot: process.cwd() });
  setProject(settings.root);
  const watch = createWatch({ ...settings, mode: 'warn' }, globalThis);
  watch.onEntry = (entry) => {
    const text = formatEntry({ ...entry, count: 1, durationMs: 0 }, watch.settings);
    printNotice(
      `several expectNoBlocking() blocks were open, and none of them started this call.\n\n${text}`,
    );
  };
  setWatch(UNOWNED, watch);
  const session: Session = {
    settings,
    notice: printNotice,
    onConfigure() {
      judgeNow(watch);
      watch.settings = { ...session.settings, mode: 'warn' };
    },
  };
  return session;
}

/** With no test file to fail, calls that no block owns are printed when a block ends. */
export function printUnownedCalls(): void {
  if (!file && standalone) judgeNow(watchOf(UNOWNED)!);
}

export function currentSession(): Session {
  return file ?? (standalone ??= createStandalone());
}

export function configure(options: unknown): void {
  const session = currentSession();
  session.settings = withOptions(session.settings, options ?? null, 'configure()');
  session.onConfigure?.();
  if (!file) early = [...early.slice(-99), options];
}

export function enterFile(session: Session): void {
  for (const options of early) session.settings = withOptions(session.settings, options, 'configure()');
  early = [];
  standalone = undefined;
  file = session;
  notices.sendTo(session.notice);
}

export function leaveFile(): void {
  file = undefined;
  notices.sendTo(undefined);
  setWatch(UNOWNED, undefined);
  setProject(process.cwd());
}
