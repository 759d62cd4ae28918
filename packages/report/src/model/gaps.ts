import { GAPS } from './types';
import type { Gap, Run } from './types';

const WORDS: Record<Gap, string> = {
  filter: 'only some test files ran',
  'name-pattern': 'tests were filtered by name',
  shard: 'only some shards ran',
  'project-filter': 'only some projects ran',
  'skipped-tests': 'some tests were skipped',
  bail: 'it stopped at a failure (bail)',
  interrupted: 'it was interrupted',
};

export const describeGap = (gap: Gap): string => WORDS[gap];

function hasAllShards({ shard, runner, folder }: Run, runs: readonly Run[]): boolean {
  const siblings = runs.filter(
    (run) => run.runner === runner && run.folder === folder && run.shard?.count === shard?.count,
  );
  return new Set(siblings.map((run) => run.shard?.index)).size === shard?.count;
}

/** What the runs leave out together. A full set of shards leaves out nothing. */
export function gapsOf(runs: readonly Run[]): Gap[] {
  return GAPS.filter((gap) =>
    runs.some((run) => run.incomplete.includes(gap) && !(gap === 'shard' && hasAllShards(run, runs))),
  );
}
