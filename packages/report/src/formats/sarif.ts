import { createHash } from 'node:crypto';
import { baselineKey, escapeControls } from '@loopguard/core';
import type { Comparison } from '../model/compare';
import { hasServers } from '../model/servers';
import type { Report, Site } from '../model/types';
import { repositoryPath } from './github';
import { describeSite, warnings } from './wording';

const LEVELS = { high: 'error', medium: 'warning', low: 'note' } as const;

/** In SARIF's plain text, brackets make a link and braces a placeholder. */
const message = (text: string) => ({
  text: escapeControls(text)
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&'),
});

/** The trip through a buffer replaces lone surrogates, which encodeURIComponent refuses. */
const toUri = (file: string) => Buffer.from(file).toString().split('/').map(encodeURIComponent).join('/');

function locationOf(report: Report, site: Site) {
  return {
    physicalLocation: {
      artifactLocation: { uri: toUri(repositoryPath(report, site)), uriBaseId: '%SRCROOT%' },
      region: { startLine: site.line || 1, startColumn: site.column || undefined },
    },
    logicalLocations: site.function ? [{ name: site.function, kind: 'function' }] : undefined,
  };
}

/**
 * What a site is to the baseline, so that an alert stays the same when its line moves. Sites that are equal to it are
 * numbered down the file. It is not called `primaryLocationLineHash`: GitHub's upload action adds that one itself, and
 * warns about any other value.
 */
function fingerprintsOf(report: Report): Map<Site, string> {
  const seen = new Map<string, number>();
  const inSourceOrder = report.sites.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
  return new Map(
    inSourceOrder.map((site) => {
      const key = baselineKey({ ...site, file: site.file && repositoryPath(report, site) });
      seen.set(key, (seen.get(key) ?? 0) + 1);
      return [site, `${createHash('sha256').update(key).digest('hex').slice(0, 16)}:${seen.get(key)}`];
    }),
  );
}

export function renderSarif(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  const added = new Set(comparison?.new);
  const sites = report.sites.filter((site) => !site.baselined || added.has(site));
  const hints = new Map(sites.map((site) => [site.api, site.hint]));
  const rules = [...hints].map(([api, hint]) => ({
    id: api,
    shortDescription: message(`${api} blocks the event loop`),
    fullDescription: message(
      `${api} blocks Node's event loop. Until it ends, the process answers no other request and runs no timer.`,
    ),
    help: message(hint),
  }));
  const fingerprints = fingerprintsOf(report);
  const results = sites.map((site) => ({
    ruleId: site.api,
    level: LEVELS[site.severity],
    message: message(describeSite(site)),
    locations: [locationOf(report, site)],
    partialFingerprints: { 'loopguardSite/v1': fingerprints.get(site) },
    occurrenceCount: site.count || undefined,
    baselineState: comparison && (added.has(site) ? 'new' : 'unchanged'),
    properties: { durationMs: site.durationMs, package: site.package },
  }));
  const invocation = {
    executionSuccessful: report.summary.guardedTests > 0 || hasServers(report),
    toolExecutionNotifications: warnings(report, comparison).map((warning) => ({
      level: 'warning',
      message: message(warning),
    })),
  };
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'loopguard', rules } },
        invocations: [invocation],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
  return `${JSON.stringify(log, null, 2)}\n`;
}
