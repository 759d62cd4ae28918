import {
  renderJson,
  renderText,
  whyPartial,
  withApplicationSource,
  writeFileAtomically,
} from '@loopguard/report';
import { collect } from '../collect/collect';
import { explainTrouble, hasOwnFailures } from '../collect/trouble';
import { isSetUp } from '../init/plan-setup';
import { findProject } from '../project/project';
import { findRunner } from '../project/runners';
import { childServersNote, withCallsOfChildren, withChildServers } from '../run/child-servers';
import { typed } from '../script/shell';
import { color, note, tell } from '../terminal';

export async function runScan(
  runnerArgs: string[],
  { all, json, runner, script }: { all: boolean; json?: string; runner?: string; script?: string },
): Promise<number> {
  const project = findProject(process.cwd(), script);
  const collected = await collect(project, findRunner(project, runner), runnerArgs, '', { advise: true });
  const { reaches, served } = collected;
  const tested = withApplicationSource(collected.report, withCallsOfChildren(reaches, served));
  const report = withChildServers(tested, served, project);
  const { sites, baselinedSites, guardedTests, unguardedFiles } = report.summary;

  process.stdout.write(
    renderText(report, { all, color, width: process.stdout.columns, height: process.stdout.rows }),
  );
  explainTrouble(collected);
  const onChildren = childServersNote(served, project);
  if (onChildren) {
    note();
    tell(onChildren);
  }
  // The report says so itself where the runner knows of a gap.
  if (collected.partOfScript && report.unreached?.length && whyPartial(report).length === 0)
    tell(
      'This may not have been all of the tests. If so, the list of calls that no test reached is longer than it should be.',
    );
  if (json !== undefined) writeFileAtomically(json, renderJson(report));

  if (hasOwnFailures(collected) || guardedTests === 0 || unguardedFiles.length > 0) return 2;
  if (sites === 0) return 0;
  if (report.routes.length === 0)
    tell(
      "No request was seen. To list a job's or a handler's calls by its name, wrap it in asRequest(name, fn).",
    );
  if (baselinedSites === 0) {
    note();
    const line = (command: string) => `npx loopguard ${command}${script ? ` --script ${typed(script)}` : ''}`;
    const first = isSetUp(project, collected.runner) ? '' : `${line('init --recommended')}, then `;
    tell(`To fail only on new findings from now on: ${first}${line('baseline')}`);
  }
  return 1;
}
