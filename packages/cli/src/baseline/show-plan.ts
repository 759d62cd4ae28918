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
    const { file, function: name, api, package: through, call } = entry;
    const remark = remarks?.get(entry);
    const parts = [file, name, api, through && `through ${through}`, call, remark && `(${remark})`];
    say(`  ${mark} ${parts.filter(Boolean).join('  ')}`);
  }
  if (entries.length > LISTED_ENTRIES) say(`    and ${entries.length - LISTED_ENTRIES} more`);
}

function showLeft({ left }: Plan, heading: string): void {
  if (left.size === 0) return;
  say(`${heading}: ${[...new Set([...left.values()].flat())].join('; ')}.`);
  list('?', [...left.keys()]);
}

export function showAdded(file: string, { add, total }: Done, hadFindings: boolean): void {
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
  showLeft(done, `Kept ${count(left.size)} that this run did not reach, since`);
}

export function showNarrowed(file: string, done: Done): void {
  const { replace, left, total } = done;
  if (replace.size > 0) {
    say(`Narrowed ${count(replace.size)} in ${displayPath(file)}, which now has ${total}:`);
    list('+', [...replace.values()].flat());
  } else if (left.size === 0) {
    say(`Nothing to narrow: ${displayPath(file)} has no entry for a whole function.`);
  }
  showLeft(done, `Left ${count(left.size)} wide, since not every call can be named`);
}

export function showNotAdded({ add }: Plan): void {
  if (add.length === 0) return;
  say('Not in the baseline, and not added:');
  list('!', add);
}
