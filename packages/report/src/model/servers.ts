import { sum } from './totals';
import type { Report } from './types';

/** How many requests were served by the programs that `run` watched, or by the child processes of tests. */
export const requestsToServers = ({ runs }: Pick<Report, 'runs'>): number =>
  sum(
    runs.flatMap(({ runner, files }) => (runner === 'run' ? files.flatMap(({ routes = [] }) => routes) : [])),
    ({ requests }) => requests,
  );

export const hasServers = (report: Pick<Report, 'runs'>): boolean => requestsToServers(report) > 0;
