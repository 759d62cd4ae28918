// From the journals of watched processes to a run. Each program is a file of the report, as a test file is.
import { groupBy } from '@loopguard/core';
import type {
  FileRecord,
  JournalLine,
  ProgramLine,
  RecordedFinding,
  RequestLine,
  RouteRecord,
  Share,
  TestRecord,
} from '@loopguard/core';
import { SERVING } from '../model/servers';
import { max, sum } from '../model/totals';
import type { Run } from '../model/types';
import { createRun } from './create-run';

const MAX_SPANS = 200;
const MAX_TARGETS = 4;

type Known = Map<number, Extract<JournalLine, { type: 'finding' }>['finding']>;

function routeRecordOf([route, all]: [string, RequestLine[]]): RouteRecord {
  const heldMs = ({ blocking }: RequestLine) => blocking?.heldMs ?? 0;
  return {
    route,
    requests: all.length,
    blocked: all.filter((request) => heldMs(request) > 0).length,
    heldMs: sum(all, heldMs),
    longestMs: max(all, heldMs),
    refusedLater: all.slice(1).filter(({ refused }) => refused).length || undefined,
  };
}

/** Adds up what each finding cost in all requests, by the finding's number. */
function addUp(shares: { share: Share; isFirst: boolean }[], known: Known): Map<number, RecordedFinding> {
  const added = [...groupBy(shares, ({ share: [id] }) => id)].map(([id, same]) => {
    const all = same.map(({ share: [, amounts], isFirst }) => ({ ...amounts, isFirst }));
    const targets = new Set(all.flatMap(({ target, targets = [target] }) => targets));
    const hasSeveral = targets.size > 1 || all.some((each) => each.targets);
    const finding: RecordedFinding = {
      ...known.get(id)!,
      count: sum(all, ({ count }) => count),
      durationMs: sum(all, ({ durationMs }) => durationMs),
      longestMs: max(all, ({ longestMs = 0 }) => longestMs),
      measuredMs: all[0]!.measuredMs === undefined ? undefined : max(all, ({ measuredMs = 0 }) => measuredMs),
      requests: sum(all, ({ requests = 0 }) => requests),
      firstRequests: sum(all, ({ requests = 0, isFirst }) => (isFirst ? requests : 0)),
      target: all[0]!.target,
      targets: hasSeveral ? [...targets].flatMap((each) => each ?? []).slice(0, MAX_TARGETS) : undefined,
    };
    return [id, finding] as const;
  });
  return new Map(added);
}

function recordOf(
  program: ProgramLine,
  requests: RequestLine[],
  known: Known,
  notices: string[],
): FileRecord {
  const routes = groupBy(requests, ({ route }) => route);
  const blocked = requests.flatMap(({ blocking, id, route }) =>
    blocking ? { ...blocking, isFirst: routes.get(route)![0]!.id === id } : [],
  );
  const listOf = (list: 'findings' | 'advisories') =>
    addUp(
      blocked.flatMap((each) => each[list].map((share) => ({ share, isFirst: each.isFirst }))),
      known,
    );
  const [findings, advisories] = [listOf('findings'), listOf('advisories')];
  const places = new Map([...findings.keys()].map((id, index) => [id, index]));
  const timeline = blocked
    .flatMap((each) =>
      each.timeline.map(([at, ms, index]) => [at, ms, places.get(each.findings[index]![0])!]),
    )
    .slice(0, MAX_SPANS) as TestRecord['timeline'];
  const test: TestRecord = {
    name: SERVING,
    durationMs: max(timeline, ([at, ms]) => at + ms),
    failed: false,
    findings: [...findings.values()],
    timeline,
    omitted: sum(blocked, ({ omitted }) => omitted),
    advisories: advisories.size > 0 ? [...advisories.values()] : undefined,
  };
  const hiddenBy = (option: 'allow' | 'include' | 'only') => sum(blocked, ({ hidden }) => hidden[option]);
  return {
    testFile: program.file,
    root: program.root,
    baselineFile: program.baselineFile,
    mode: 'warn',
    guardedTests: 0,
    tests: findings.size + advisories.size > 0 ? [test] : [],
    allowed: hiddenBy('allow'),
    dropped: { include: hiddenBy('include'), only: hiddenBy('only') },
    routes: [...routes].map(routeRecordOf),
    notices,
  };
}

/** One record for each program that served a request in this thread. */
export function recordsOfJournal(lines: Iterable<JournalLine>): FileRecord[] {
  const programs: ProgramLine[] = [];
  const known: Known = new Map();
  const requests = new Map<number, RequestLine>();
  const notices = new Set<string>();
  for (const line of lines) {
    if (line.type === 'program') programs.push(line);
    else if (line.type === 'finding') known.set(line.id, line.finding);
    else if (line.type === 'request') requests.set(line.id, line);
    else if (line.type === 'notice') notices.add(line.text);
  }
  const byProgram = groupBy(
    [...requests.values()].sort((a, b) => a.id - b.id),
    ({ program }) => program,
  );
  return programs
    .filter(({ id }) => byProgram.has(id))
    .map((program) => recordOf(program, byProgram.get(program.id)!, known, [...notices]));
}

/** `failing` says that a finding which the baseline does not know fails the command. */
export function createServedRun(root: string, records: FileRecord[], failing: boolean): Run {
  const files = records.map((record) => {
    const tests = record.tests.map((test) => ({
      ...test,
      failed: failing && test.findings.some(({ baselined }) => !baselined),
    }));
    return { file: record.testFile, record: { ...record, tests }, tests: [], errors: [] };
  });
  return createRun({ runner: 'run', root, errors: 0, gaps: {}, files });
}

/** For `scan`, which shows what a test's child processes served and fails on none of it. */
export function asAdvisories(record: FileRecord): FileRecord {
  const tests = record.tests.map((test) => ({
    ...test,
    findings: [],
    timeline: [],
    omitted: 0,
    advisories: [...test.findings, ...(test.advisories ?? [])],
  }));
  return { ...record, tests, allowed: 0, dropped: undefined };
}
