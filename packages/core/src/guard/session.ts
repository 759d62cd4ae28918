// The settings in force: those of the running test file, or with no adapter those of the process.
import { formatEntry } from '../finding/message';
import { loadSettings, withOptions, type Settings } from '../rules/settings';
import { guard, type Scope } from '../scope/scope';
import { createWatch, type Watch } from '../watch/watch';
import { setProject } from '../stack/call-path';
import { printOnce } from '../support/print';
import { privately } from '../support/privately';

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

export const printNotice = (text: string): void => printOnce(`loopguard: ${text}`);

export function takeUnownedCalls(watch: Watch): void {
  const scope: Scope = {
    kind: 'test',
    parent: undefined,
    tracked: false,
    open: true,
    overlapped: true,
    watch,
  };
  guard.unowned = scope;
}

function createStandalone(): Session {
  const settings = loadSettings({ projectRoot: process.cwd() });
  setProject(settings.root);
  const watch = createWatch({ ...settings, mode: 'warn' }, globalThis);
  watch.onEntry = (entry) => {
    const text = privately(() => formatEntry({ ...entry, durationMs: 0 }, settings));
    printNotice(
      `several expectNoBlocking() blocks were open, and none of them started this call.\n\n${text}`,
    );
  };
  takeUnownedCalls(watch);
  return { settings, notice: printNotice };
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
}

export function leaveFile(): void {
  file = guard.unowned = undefined;
  setProject(process.cwd());
}
