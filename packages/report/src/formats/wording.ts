import { formatMs, plural, quote } from '@loopguard/core';
import type { Comparison } from '../model/compare';
import { describeGap } from '../model/gaps';
import { isOnlyInServers, requestsToServers, SERVING } from '../model/servers';
import { sum } from '../model/totals';
import type { Report, Site } from '../model/types';

// The sentences that all formats share. They are not escaped: each format does that in its own way.

export function placeOf(site: Pick<Site, 'file' | 'line' | 'package'>): string {
  if (site.file === undefined) return site.package ?? 'unknown place';
  return site.line === undefined ? site.file : `${site.file}:${site.line}`;
}

/** The package between the site and the call. A site with no project frame has the package as its place. */
export const throughOf = (site: Site) => (site.file === undefined ? undefined : site.package);

export const hotLinesOf = ({ hotLines = [] }: Site): string[] =>
  hotLines.map(
    (hot) => `${hot.package ? `${hot.package}/` : ''}${hot.file}:${hot.line} (${formatMs(hot.durationMs)})`,
  );

export const nameOfTest = (test: Site['tests'][number]) =>
  test.name === SERVING ? test.file : `${test.file} > ${test.name}`;

/** As in `3 tests`. */
export const countTests = (site: Site) =>
  plural(site.tests.length, isOnlyInServers(site) ? 'server' : 'test');

export function firstOf(items: readonly string[], limit: number): string {
  const rest = items.length - limit;
  return items.slice(0, limit).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** The advisories that the baseline does not know. Those in test code count only when there are no others. */
function describeAdvisories({ advisories }: Report) {
  const fresh = advisories.filter((site) => !site.baselined);
  const inApp = fresh.filter((site) => site.group !== 'test');
  const counted = inApp.length > 0 ? inApp : fresh;
  const where = inApp.length > 0 ? '' : ' in test code';
  return {
    isAny: counted.length > 0,
    isInApp: inApp.length > 0,
    hasStall: inApp.some((site) => site.api === 'stall' && site.limitMs === undefined),
    subject:
      counted.length === 1
        ? `1 advisory${where}, which fails nothing`
        : `${counted.length} advisories${where}, which fail nothing`,
    time: formatMs(sum(counted, (site) => site.durationMs)),
  };
}

export function headline(report: Report): string {
  const { sites, calls, blockedMs, guardedTests, baselinedSites } = report.summary;
  const requests = requestsToServers(report);
  const tests = [
    (guardedTests > 0 || requests === 0) && plural(guardedTests, 'guarded test'),
    requests > 0 && `${plural(requests, 'request')}${guardedTests > 0 ? ' to other processes' : ''}`,
  ]
    .filter(Boolean)
    .join(' and ');
  const fresh = baselinedSites > 0 ? 'new ' : '';
  if (sites > 0) {
    return `${plural(sites, `${fresh}blocking site`)} in ${tests}: ${plural(calls, 'call')} held the event loop for ${formatMs(blockedMs)}`;
  }
  const { isAny, subject, time } = describeAdvisories(report);
  if (isAny) return `${subject}, held the event loop for ${time} in ${tests}`;
  return guardedTests + requests > 0 ? `No ${fresh}findings in ${tests}` : 'Nothing was guarded';
}

export function describeSite(site: Site): string {
  const where = site.function ? ` in ${site.function}` : '';
  const through = site.package ? ` through ${site.package}` : '';
  const routes = site.group === 'request' ? (site.routes ?? []).map(({ route }) => route) : [];
  const serving = routes.length > 0 ? ` while serving ${firstOf(routes, 2)}` : '';
  const extent = `${plural(site.count, 'call')} in ${countTests(site)}`;
  const statement = site.statement === undefined ? '' : ` (${site.statement})`;
  return `${site.api}${statement}${where}${through} held the event loop for ${formatMs(site.durationMs)}${serving} (${extent}). Fix: ${site.hint}`;
}

/** A headline of sites counts no advisory, so it needs this beside it. */
export function advisoryNotes(report: Report): string[] {
  const { isInApp, hasStall, subject, time } = describeAdvisories(report);
  const sentences = [
    isInApp && report.summary.sites > 0 && `Beside that, ${subject}, held the loop for ${time}.`,
    hasStall && 'To fail on stalls, set stallMs.',
  ].filter(Boolean);
  return sentences.length > 0 ? [sentences.join(' ')] : [];
}

export function hiddenNotes({ summary }: Report): string[] {
  const { baselinedSites, baselinedCalls, allowedCalls, droppedCalls, only } = summary;
  return [
    baselinedSites > 0 &&
      `The baseline hid ${plural(baselinedCalls, 'call')} at ${plural(baselinedSites, 'site')}.`,
    allowedCalls > 0 && `Allow rules hid ${plural(allowedCalls, 'call')}.`,
    droppedCalls.only > 0 &&
      (only.length > 0
        ? `only: ${only.map(quote).join(' and ')} dropped ${plural(droppedCalls.only, 'call')}.`
        : `Not counted: ${plural(droppedCalls.only, 'call')} in test code. The option testFiles says which code that is.`),
    droppedCalls.include > 0 && `include dropped ${plural(droppedCalls.include, 'call')}.`,
  ].filter((note) => note !== false);
}

/** Where the guard saw less than the tests did. */
export function guardWarnings({ summary, routes }: Report, limit = 10): string[] {
  const { unguardedFiles: files, notices, omittedCalls, only, guardedTests } = summary;
  const idle = only.includes('requests') && guardedTests > 0 && routes.length === 0;
  return [
    idle &&
      "only: 'requests' is set, but no request was seen, so no call could fail a test. Wrap a job or a handler in asRequest(name, fn) to make it one.",
    files.length > 0 && `${plural(files.length, 'test file')} ran unguarded: ${firstOf(files, limit)}`,
    ...notices.map((notice) => `${notice.message} (${firstOf(notice.files, 3)})`),
    omittedCalls > 0 && `Left out for lack of room: ${plural(omittedCalls, 'call')}.`,
  ].filter((warning) => warning !== false);
}

/** Everything that makes the list of sites less than the whole truth. */
export function warnings(report: Report, comparison?: Comparison): string[] {
  const { failedTests, errors, incomplete } = report.summary;
  return [
    ...guardWarnings(report),
    failedTests > 0 &&
      `${plural(failedTests, 'test')} failed by ${failedTests === 1 ? 'itself' : 'themselves'}.`,
    errors > 0 && `${plural(errors, 'error')} occurred outside tests.`,
    incomplete.length > 0 && `The run was not complete: ${incomplete.map(describeGap).join('; ')}.`,
    ...(comparison?.caveats ?? []),
  ].filter((warning) => warning !== false);
}

export function describeChange({ new: added, fixed, blockedMs: { before, after } }: Comparison): string {
  const change = `${after < before ? '-' : '+'}${formatMs(Math.abs(after - before))}`;
  const time = `Blocked time went from ${formatMs(before)} to ${formatMs(after)} (${change}).`;
  return `${plural(added.length, 'new site')}, ${fixed.length} fixed. ${time}`;
}
