import type { Settings } from '../rules/settings';
import { readSource } from '../source/parse';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, stackFrameOf } from '../stack/original';
import type { Realm } from '../support/builtins';
import { withoutCredentials } from '../support/credentials';
import { withRealFs } from '../support/own-work';
import { escapeControls } from '../support/text';
import type { BlockingErrorConstructor, Finding } from '../model/public-types';
import { formatMessage } from './message';
import { findingOf, foldBySite, type Tally } from './tally';

const classes = new WeakMap<ErrorConstructor, BlockingErrorConstructor>();

/** One class per realm: an error from another realm is no `instanceof Error` in a test. */
export function blockingErrorOf({ Error: Base }: Realm): BlockingErrorConstructor {
  const known = classes.get(Base);
  if (known) return known;
  class BlockingError extends Base {
    declare readonly findings: Finding[];

    constructor(message?: string, findings: Finding[] = []) {
      super(message);
      // Not enumerable, or the runners would print the findings a second time.
      Object.defineProperty(this, 'findings', { value: findings, configurable: true });
    }
  }
  Object.defineProperty(BlockingError.prototype, 'name', {
    value: 'BlockingError',
    writable: true,
    configurable: true,
  });
  classes.set(Base, BlockingError);
  return BlockingError;
}

interface Found {
  tally: Tally;
  settings: Settings;
  realm: Realm;
}

export function findingsOf({ tally, realm }: Found): Finding[] {
  return realm.Array.from(foldBySite(tally), (entry) => findingOf(entry, realm));
}

/** Runners quote this many lines on either side of an error's first frame. */
const QUOTED_LINES = 3;

function canBeQuoted(frame: Frame): boolean {
  const { script, line } = originalOf(frame);
  const lines = readSource(script.path)?.split('\n', line + QUOTED_LINES) ?? [];
  const quoted = lines.slice(Math.max(line - 1 - QUOTED_LINES, 0)).join('\n');
  return withoutCredentials(quoted) === quoted;
}

/** Where the runner would quote a password, it gets none of the project's frames. The message has the line. */
export function stackLinesOf(trace: Frame[]): string[] {
  const first = trace.find(isProject);
  const shown = !first || canBeQuoted(first) ? trace : trace.filter((frame) => !isProject(frame));
  const frames = shown.map((frame) => {
    const { script, line, column } = originalOf(frame);
    const place = `${script.path}:${line}:${column}`;
    const name = stackFrameOf(frame).function;
    return escapeControls(name === '<anonymous>' ? place : `${name} (${place})`);
  });
  return (frames.length > 0 ? frames : ['<anonymous>']).map((frame) => `    at ${frame}`);
}

/** The error for a scope's findings. Its stack starts at the user's line, where runners put their code frame. */
export function createBlockingError(watch: Found, note?: string): Error {
  return withRealFs(() => {
    const { tally, settings, realm } = watch;
    const error = new (blockingErrorOf(realm))(formatMessage(tally, settings, note), findingsOf(watch));
    const sites = foldBySite(tally).map(({ site }) => site);
    const trace = (sites.find(({ finding }) => finding.file) ?? sites[0])?.trace ?? [];
    error.stack = [`BlockingError: ${error.message}`, ...stackLinesOf(trace)].join('\n');
    return error;
  });
}
