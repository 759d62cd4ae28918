import path from 'node:path';
import { escapeControls } from '@loopguard/core';
import type { Comparison } from '../model/compare';
import type { Report, Site } from '../model/types';
import { describeChange, describeSite, headline, warnings } from './wording';

// Line breaks are gone after escapeControls, so text cannot start a command of its own.
const data = (text: string) => escapeControls(text).replaceAll('%', '%25');
const property = (text: string) => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

function command(
  level: string,
  fields: Record<string, string | number | undefined>,
  message: string,
): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `::${level} ${given.map(([key, value]) => `${key}=${property(String(value))}`).join(',')}::${data(message)}\n`;
}

/** Where a site is shown, from the top of the repository. With no project frame, that is its first test's file. */
export function repositoryPath(report: Report, site: Site): string {
  return path.posix.join(report.folder, site.file ?? site.tests[0]!.file);
}

/** Workflow commands. GitHub shows only the first few, so the errors come first. */
export function renderGithub(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  const errors = new Set(comparison?.new ?? report.sites.filter((site) => site.failed));
  const others = report.sites.filter((site) => !site.baselined && !errors.has(site));
  const annotate = (level: string) => (site: Site) => {
    const title = `loopguard: ${site.api} (${site.severity})`;
    const fields = { file: repositoryPath(report, site), line: site.line, col: site.column, title };
    return command(level, fields, describeSite(site));
  };
  return [
    ...[...errors].map(annotate('error')),
    ...warnings(report, comparison).map((warning) => command('warning', { title: 'loopguard' }, warning)),
    ...others.map(annotate('warning')),
    `loopguard: ${headline(report)}\n`,
    comparison ? `${describeChange(comparison)}\n` : '',
  ].join('');
}
