import { RUNNERS } from '../model/types';

export { RUNNERS };
export type Runner = (typeof RUNNERS)[number];

export const RUNNER_NAMES: Record<Runner, string> = { vitest: 'Vitest', jest: 'Jest' };

const OLDEST = { vitest: [3, 2], jest: [29, 7] } as const;

/** Why this version cannot be guarded, if it cannot. */
export function versionFault(runner: Runner, version: string): string | undefined {
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part));
  const [oldestMajor, oldestMinor] = OLDEST[runner];
  if ((major - oldestMajor || minor - oldestMinor) >= 0) return undefined;
  return `found ${RUNNER_NAMES[runner]} ${version}, and needs ${OLDEST[runner].join('.')} or later.`;
}

/** False for the other things that a runner's program does, such as clearing its cache. */
export function runsTests(runner: Runner, args: string[]): boolean {
  if (runner === 'vitest' && /^(bench|list|init|complete)$/.test(args[0] ?? '')) return false;
  return !args.some((arg) =>
    /^--(help|version|init|clear-?cache|list-?(tests|tags)|show-?config|merge-?reports)(=|$)/i.test(arg),
  );
}
