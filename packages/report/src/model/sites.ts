import { SEVERITIES, severityOf } from '@loopguard/core';
import type { RecordedFinding } from '@loopguard/core';
import { compareText } from './paths';
import type { Site, TestFile } from './types';

export function siteKey(site: Pick<Site, 'file' | 'line' | 'function' | 'api' | 'package'>): string {
  return [site.file, site.line, site.function, site.api, site.package].join('\0');
}

export const roundMs = (ms: number) => Math.round(ms * 1000) / 1000;

const rankOf = (site: Pick<Site, 'severity'>) => SEVERITIES.indexOf(site.severity);

function newSite(finding: RecordedFinding): Site {
  return {
    api: finding.api,
    kind: finding.kind,
    file: finding.file,
    line: finding.line,
    column: finding.column,
    function: finding.function,
    package: finding.package,
    target: finding.target,
    call: finding.call,
    severity: 'low',
    count: 0,
    durationMs: 0,
    baselined: true,
    failed: false,
    hint: finding.hint,
    stack: finding.stack,
    tests: [],
  };
}

/** Folds the findings of all tests by site, and ranks the sites. */
export function foldSites(files: readonly Pick<TestFile, 'file' | 'tests'>[]): Site[] {
  const sites = new Map<string, Site>();
  for (const { file, tests } of files) {
    for (const test of tests) {
      const scores = new Map<Site, number>();
      for (const finding of test.findings) {
        const key = siteKey(finding);
        const site = sites.get(key) ?? newSite(finding);
        sites.set(key, site);
        site.count += finding.count;
        site.durationMs = roundMs(site.durationMs + roundMs(finding.durationMs));
        site.baselined &&= finding.baselined;
        site.failed ||= test.failed && !finding.baselined;
        scores.set(site, (scores.get(site) ?? 0) + finding.weight * finding.count);
      }
      for (const [site, score] of scores) {
        const severity = severityOf(score);
        if (rankOf({ severity }) > rankOf(site)) site.severity = severity;
        site.tests.push({ file, name: test.name });
      }
    }
  }
  return [...sites]
    .sort(
      ([keyA, a], [keyB, b]) =>
        rankOf(b) - rankOf(a) || b.durationMs - a.durationMs || compareText(keyA, keyB),
    )
    .map(([, site]) => site);
}
