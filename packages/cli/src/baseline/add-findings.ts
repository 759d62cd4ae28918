import {
  mendBaseline,
  planAdding,
  strayBaselines,
  updateBaseline,
  type BaselineUse,
  type Report,
} from '@loopguard/report';
import { displayPath } from '../project/project';
import { say } from '../terminal';
import { count, showAdded } from './show-plan';

/** Adds what a run found to one baseline, and says what it did. */
export async function addFindings(use: BaselineUse, report: Report): Promise<void> {
  const { file, found } = use;
  const strays = strayBaselines(use, report);
  const carried = strays.flatMap(({ entries }) => entries);
  showAdded(
    file,
    await updateBaseline(file, (entries) => planAdding(entries, found, carried)),
    found.length > 0,
  );
  for (const stray of strays)
    say(
      `Carried over ${count(stray.entries.length)} from ${displayPath(stray.file)}, which is left as it is.`,
    );
}

export async function mendConflict(file: string): Promise<void> {
  if (await mendBaseline(file))
    say(`Resolved the merge conflict in ${displayPath(file)}, and kept the entries of both sides.`);
}
