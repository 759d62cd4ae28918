// The temporary folder through which a command watches other processes.
import fs from 'node:fs';
import path from 'node:path';
import { inTempFolder, type FileRecord, type JournalLine } from '@loopguard/core';
import { recordsOfJournal } from '@loopguard/report';
import type { RunEvent } from '../inject/events';
import { readLines } from '../inject/json-lines';
import { HOOK_FILE } from '../inject/orders';
import { writeShims } from '../inject/shims';
import { CUT_SHORT, EVENTS_FILE, JOURNALS, type WatchOrders } from './orders';

/** It has to run in any version of Node, and must never keep a program from starting. */
function hookFor(orders: WatchOrders): string {
  const text = (value: unknown) => JSON.stringify(value);
  return `try {
  require(${text(path.join(import.meta.dirname, 'run-preload.cjs'))}).start(${text(orders)}, module.isPreloading);
} catch (error) {
  try {
    var cause = 'Node ' + process.version + ': ' + String(error && error.message).split('\\n')[0];
    var file = ${text(path.join(orders.scratch, JOURNALS, 'faults'))};
    require('fs').appendFileSync(file, JSON.stringify({ type: 'fault', text: cause }) + '\\n');
  } catch (ignored) {}
}
`;
}

/** Gives the path of the hook. */
export function prepareJournals(orders: WatchOrders): string {
  const { scratch } = orders;
  const hook = path.join(scratch, HOOK_FILE);
  inTempFolder(() => {
    fs.mkdirSync(path.join(scratch, JOURNALS), { recursive: true });
    fs.writeFileSync(hook, hookFor(orders));
    writeShims(scratch);
  });
  return hook;
}

/** Gives nothing when the folder is gone: the user's command may empty the system's temporary folder. */
function journalFiles(scratch: string): string[] | undefined {
  const folder = path.join(scratch, JOURNALS);
  try {
    return fs.readdirSync(folder).map((name) => path.join(folder, name));
  } catch {
    return undefined;
  }
}

export interface WatchedProcess {
  pid: number;
  started: number;
  /** Its journal. */
  file: string;
}

/** The Node processes that have started so far. Some have ended, and other processes may have their ids by now. */
export function processesIn(scratch: string): WatchedProcess[] {
  return (journalFiles(scratch) ?? []).flatMap((file) => {
    const [pid, started, thread] = path.basename(file).split('-').map(Number);
    return thread === 0 ? { pid: pid!, started: started!, file } : [];
  });
}

export interface Served {
  /** One for each program that served a request. */
  records: FileRecord[];
  /** A sentence for each reason why a process could not be watched. */
  faults: string[];
  events: RunEvent[];
}

export function readJournals(scratch: string): Served {
  const files = journalFiles(scratch);
  if (!files) {
    const fault = `What the processes saw is lost, since the temporary folder ${scratch} was deleted while they ran.`;
    return { records: [], faults: [fault], events: [] };
  }
  const faults = new Set<string>();
  function* linesOf(file: string): Generator<JournalLine> {
    if (file.endsWith(CUT_SHORT))
      faults.add('A process could not write down all that it saw. The temporary folder may be full.');
    for (const line of readLines<JournalLine>(file)) {
      if (line.type === 'fault')
        faults.add(`A process could not be watched: ${line.text.replace(/^loopguard: /, '')}`);
      yield line;
    }
  }
  const records = files.flatMap((file) => recordsOfJournal(linesOf(file)));
  return { records, faults: [...faults], events: [...readLines<RunEvent>(path.join(scratch, EVENTS_FILE))] };
}
