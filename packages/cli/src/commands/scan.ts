import { renderJson, renderText, writeFileAtomically } from '@loopguard/report';
import { collect } from '../collect/collect';
import { explainTrouble, hasOwnFailures } from '../collect/trouble';
import { isSetUp } from '../init/plan';
import { findProject } from '../project/project';
import { findRunner } from '../project/runners';
import { color, note } from '../terminal';

export async function runScan(
  runnerArgs: string[],
  { all, json, runner }: { all: boolean; json?: string; runner?: string },
): Promise<number> {
  const project = findProject(process.cwd());
  const collected = await collect(project, findRunner(project, runner), runnerArgs, '', { advise: true });
  const { report } = collected;
  const { sites, baselinedSites, guardedTests, unguardedFiles } = report.summary;

  process.stdout.write(
    renderText(report, { all, color, width: process.stdout.columns, height: process.stdout.rows }),
  );
  explainTrouble(collected);
  if (json !== undefined) writeFileAtomically(json, renderJson(report));

  if (hasOwnFailures(collected) || guardedTests === 0 || unguardedFiles.length > 0) return 2;
  if (sites === 0) return 0;
  if (baselinedSites === 0) {
    note();
    const first = isSetUp(project, collected.runner) ? '' : 'npx loopguard init, then ';
    note(`To fail only on new findings from now on: ${first}npx loopguard baseline`);
  }
  return 1;
}
