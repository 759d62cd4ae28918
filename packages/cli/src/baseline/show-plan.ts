// What the baseline command says of its edits.
import fs from 'node:fs';
import type { BaselineEntry } from '@loopguard/core';
import type { Plan } from '@loopguard/report';
import { displayPath } from '../project/project';
import { say } from '../terminal';

type Done = Plan & { total: number };

const LISTED_ENTRIES = 20;

export const count = (size: number): string => `${size} ${size === 1 ? 'entry' : 'entries'}`;

function list(mark: string, entries: BaselineEntry[], remarks?: Map<BaselineEntry, string>): void {
  for (const entry of entries.slice(0, LISTED_ENTRIES)) {
    const { file, function: name, api, package: through, call, from, underMs } = entry;
    const remark = remarks?.get(entry);
    const site = [file, name, api, through && `through ${through}`, call];
    const scope = [from && `from ${from}`, underMs && `up to ${underMs} ms`, remark && `(${remark})`];
    say(`  ${mark} ${[...site, ...scope].filter(Boolean).join('  ')}`);
  }
  if (entries.length > LISTED_ENTRIES) say(`    and ${entries.length - LISTED_ENTRIES} more`);
}

function showLeft({ left }: Plan, heading: string): void {
  if (left.size === 0) return;
  say(`${heading}: ${[...new Set([...left.values()].flat())].join('; ')}.`);
  list('?', [...left.keys()]);
}

/** The entries that stay, with another `underMs`. */
function showRetimed(verb: string, file: string, { replace }: Plan): void {
  const pairs = [...replace].flatMap(([old, [entry]]) =>
    entry ? [[entry, `was ${old.underMs}`] as const] : [],
  );
  if (pairs.length === 0) return;
  say(`${verb} underMs of ${count(pairs.length)} in ${displayPath(file)}:`);
  list(
    '~',
    pairs.map(([entry]) => entry),
    new Map(pairs),
  );
}

export function showAdded(file: string, done: Done, hadFindings: boolean): void {
  const { add, replace, total } = done;
  showRetimed('Raised', file, done);
  if (add.length === 0 && replace.size > 0) return;
  if (add.length === 0)
    return say(hadFindings ? `Nothing to add to ${displayPath(file)}.` : 'No findings, so nothing to add.');
  say(`Added ${count(add.length)} to ${displayPath(file)}, which now has ${total}:`);
  list('+', add);
}

export function showPruned(file: string, done: Done): void {
  const { evidence, left, total } = done;
  if (evidence.size > 0) {
    say(`Removed ${count(evidence.size)} from ${displayPath(file)}, which now has ${total}:`);
    list('-', [...evidence.keys()], evidence);
  } else {
    const state = left.size > 0 ? 'has no entry that is shown to be stale' : 'has no stale entry';
    say(`Nothing to prune: ${displayPath(file)} ${fs.existsSync(file) ? state : 'does not exist'}.`);
  }
  showRetimed('Lowered', file, done);
  showLeft(done, `Kept ${count(left.size)} that this run did not reach, since`);
}

export function showNarrowed(file: string, done: Done): void {
  const { replace, left, total } = done;
  if (replace.size > 0) {
    say(`Narrowed ${count(replace.size)} in ${displayPath(file)}, which now has ${total}:`);
    list('+', [...replace.values()].flat());
  } else if (left.size === 0) {
    say(`Nothing to narrow: ${displayPath(file)} has no wide entry.`);
  }
  showLeft(done, `Left ${count(left.size)} wide, since not every call, caller and time can be told`);
}

export function showNotAdded({ add, replace }: Plan): void {
  const missing = [...add, ...[...replace.values()].flat()];
  if (missing.length === 0) return;
  say('Not in the baseline, and not added:');
  list('!', missing);
}
