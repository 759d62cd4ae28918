import type { Comparison } from '../model/compare';
import type { Report } from '../model/types';

export function renderJson(report: Report, { comparison }: { comparison?: Comparison } = {}): string {
  return `${JSON.stringify({ ...report, comparison })}\n`;
}
