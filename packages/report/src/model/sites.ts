import { groupBy, hintWhenFirstOnly, hintWhenRepeated, SEVERITIES, severityOf } from '@loopguard/core';
import type { Group, RecordedFinding, TestRecord } from '@loopguard/core';
import { compareText } from './paths';
import { OTHER_ROUTES } from './routes';
import type { RouteFinder } from './routes';
import { max, roundMs, sum } from './totals';
import type { Hold, Route, Site, TestFile } from './types';

const MAX_TARGETS = 5;
const MAX_PACKAGE_LINES = 5;

/** A site is in the first of these that any of its calls is in. */
const GROUPS: readonly Group[] = ['request', 'app', 'test'];

/** A finding, and where it was recorded. */
interface Found {
  finding: RecordedFinding;
  test: TestRecord;
  file: string;
  /** How many requests its test file made on its route, without later ones that were refused. */
  seen: number;
}

interface OnRoute extends Omit<Hold, 'list' | 'index'> {
  row: Route;
  allFirst: boolean;
}

/**
 * Queries with no line of the project's are told apart by their statements. What the baseline knows of a line stands
 * apart from what it does not, as when a known hash has a new caller.
 */
export function siteKey(
  site: Pick<Site, 'file' | 'line' | 'function' | 'api' | 'package' | 'statement' | 'baselined'>,
): string {
  const { file, line, function: name, api, package: through, statement, baselined } = site;
  return [file, line, name, api, through, file === undefined ? statement : '', baselined].join('\0');
}

const timeOf = (all: readonly Found[]) => roundMs(sum(all, ({ finding }) => roundMs(finding.durationMs)));

function onRoutes(all: readonly Found[], rowOf: RouteFinder): OnRoute[] {
  const served = all.filter(({ finding }) => finding.route !== undefined);
  const routes = [...groupBy(served, ({ finding }) => rowOf(finding.route!))].map(([row, found]) => {
    const requests = sum(found, ({ finding }) => finding.requests ?? 0) || 1;
    const allFirst =
      row.route !== OTHER_ROUTES && sum(found, ({ finding }) => finding.firstRequests ?? 0) === requests;
    // Each test file loads the application anew, so only a later request of the same file proves anything.
    const firstOnly = allFirst && found.some(({ seen }) => seen > 1);
    row.requests = Math.max(row.requests, requests);
    const count = sum(found, ({ finding }) => finding.count);
    return { row, requests, count, allFirst, firstOnly, durationMs: timeOf(found) };
  });
  return routes.sort((a, b) => b.durationMs - a.durationMs || compareText(a.row.route, b.row.route));
}

/** A worker words a hint from one call. Only the whole run shows whether the cost comes back. */
function hintOf(all: readonly Found[], routes: readonly OnRoute[], group: Group | undefined): string {
  // The hint for quick calls would not do for a site that has a slow one too.
  const { hint, api } = all
    .map(({ finding }) => finding)
    .filter((finding) => finding.group === group)
    .reduce((slowest, next) => ((next.longestMs ?? 0) > (slowest.longestMs ?? 0) ? next : slowest));
  const firstOnly = routes.every((on) => on.allFirst) && routes.some((on) => on.firstOnly);
  if (firstOnly && group === 'request') return hintWhenFirstOnly(hint, api);
  const byFile = [...groupBy(all, ({ file }) => file).values()];
  const repeats = byFile.some((found) => sum(found, ({ finding }) => finding.count) > 1);
  return repeats ? hintWhenRepeated(hint) : hint;
}

function severalTargets(findings: readonly RecordedFinding[]): string[] | undefined {
  const all = new Set(findings.flatMap((finding) => finding.targets ?? [finding.target]));
  const several = all.size > 1 || findings.some((finding) => finding.targets);
  return several ? [...all].filter((target) => target !== undefined).slice(0, MAX_TARGETS) : undefined;
}

function packageLinesOf(findings: readonly RecordedFinding[]): string[] | undefined {
  const lines = findings.flatMap(({ stack: [top] }) =>
    top?.package ? `${top.package}/${top.file}:${top.line}` : [],
  );
  return lines.length > 0 ? [...new Set(lines)].slice(0, MAX_PACKAGE_LINES) : undefined;
}

function toSite(all: readonly Found[], routes: readonly OnRoute[], advisory: boolean): Site {
  const findings = all.map(({ finding }) => finding);
  const first = findings[0]!;
  const longest = findings.reduce((a, b) => ((b.longestMs ?? 0) > (a.longestMs ?? 0) ? b : a));
  const group = GROUPS.find((name) => findings.some((finding) => finding.group === name));
  const tests = [...groupBy(all, ({ test }) => test).values()];
  const score = (found: Found[]) => sum(found, ({ finding }) => finding.weight * finding.count);
  return {
    api: first.api,
    kind: first.kind,
    file: first.file,
    line: first.line,
    column: first.column,
    function: first.function,
    package: first.package,
    packageLines: packageLinesOf(findings),
    target: first.target,
    targets: severalTargets(findings),
    statement: longest.statement,
    hotLines: longest.hotLines,
    limitMs: longest.limitMs,
    call: first.call,
    alias: first.alias,
    group,
    routes: group && [],
    severity: severityOf(max(tests, score)),
    count: sum(findings, (finding) => finding.count),
    durationMs: timeOf(all),
    longestMs: findings.every((finding) => finding.longestMs !== undefined)
      ? max(findings, (finding) => finding.longestMs!)
      : undefined,
    baselined: first.baselined,
    failed: !advisory && all.some(({ test, finding }) => test.failed && !finding.baselined),
    hint: hintOf(all, routes, group),
    stack: first.stack,
    tests: tests.map(([found]) => ({ file: found!.file, name: found!.test.name })),
  };
}

/** Folds the findings or the advisories of all tests by site, ranks the sites, and enters them in their routes' rows. */
export function foldSites(
  files: readonly Pick<TestFile, 'file' | 'tests' | 'routes'>[],
  list: Hold['list'],
  rowOf: RouteFinder,
): Site[] {
  const advisory = list === 'advisories';
  const found = files.flatMap(({ file, tests, routes = [] }) => {
    const seen = new Map<string | undefined, number>(
      routes.map(({ route, requests, refusedLater = 0 }) => [route, requests - refusedLater]),
    );
    return tests.flatMap((test) =>
      (advisory ? (test.advisories ?? []) : test.findings).map((finding): Found => ({
        finding,
        test,
        file,
        seen: seen.get(finding.route) ?? 0,
      })),
    );
  });
  const rankOf = (site: Site) => SEVERITIES.indexOf(site.severity);
  return [...groupBy(found, ({ finding }) => siteKey(finding))]
    .map(([key, all]) => {
      const routes = onRoutes(all, rowOf);
      return { key, routes, site: toSite(all, routes, advisory) };
    })
    .sort(
      (a, b) =>
        rankOf(b.site) - rankOf(a.site) || b.site.durationMs - a.site.durationMs || compareText(a.key, b.key),
    )
    .map(({ site, routes }, index) => {
      for (const { row, requests, count, firstOnly, durationMs } of routes) {
        site.routes?.push({ route: row.route, requests, of: row.requests });
        if (site.group === 'request') row.holds.push({ list, index, requests, count, firstOnly, durationMs });
      }
      return site;
    });
}
