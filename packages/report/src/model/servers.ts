import { sum } from './totals';
import type { Report, Site } from './types';

/** The name that the record of a watched program has in the place of a test's. */
export const SERVING = 'while serving requests';

export const isOnlyInServers = ({ tests }: Pick<Site, 'tests'>): boolean =>
  tests.every(({ name }) => name === SERVING);

/** How many requests were served by the programs that `run` watched, or by the child processes of tests. */
export const requestsToServers = ({ runs }: Pick<Report, 'runs'>): number =>
  sum(
    runs.flatMap(({ runner, files }) => (runner === 'run' ? files.flatMap(({ routes = [] }) => routes) : [])),
    ({ requests }) => requests,
  );

export const hasServers = (report: Pick<Report, 'runs'>): boolean => requestsToServers(report) > 0;
