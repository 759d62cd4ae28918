import type { Severity } from './public-types';

export const SEVERITIES: readonly Severity[] = ['low', 'medium', 'high'];

export function severityOf(score: number): Severity {
  return score >= 50 ? 'high' : score >= 10 ? 'medium' : 'low';
}

/** Whether calls with this score are at least that severe. */
export function reaches(score: number, severity: Severity): boolean {
  return SEVERITIES.indexOf(severityOf(score)) >= SEVERITIES.indexOf(severity);
}
