import type { Runner } from './runner';
import type { Word } from './shell';

/** What a command inherits from those around it. */
export interface Context {
  /** Absent where only a shell could tell. */
  dir: string | undefined;
  env: Record<string, string>;
  /** The folders and names of the scripts that lead here, outermost first. */
  chain: { dir: string; name: string }[];
  /** The first thing on the way here that only the script itself can do. */
  through?: string;
  /** The words on the way here that may change the environment in a way that `env` does not show. */
  wrappers?: string[];
}

export interface Start extends Context {
  kind: 'start';
  runner: Runner;
  nodeArgs: string[];
  args: Word[];
}

/**
 * `inert` leaves the tests alone, and `set-up` may change their environment. So may the rest, of which `unknown` may
 * start a runner too, `hidden` is likely to, and `remote` starts one in a container or on another machine.
 */
export interface Other {
  kind: 'inert' | 'set-up' | 'unknown' | 'hidden' | 'remote';
  program: string;
  /** The whole command, its variables included, and what it inherits. */
  command?: string[];
  context?: Context;
  /** Its output goes to a file. */
  writes?: boolean;
}

export type Step = Start | Other;

export const startsOf = (steps: Step[], runner?: Runner): Start[] =>
  steps.filter((step): step is Start => step.kind === 'start' && step.runner === (runner ?? step.runner));

/**
 * The step behind which the script may start a runner unseen. Where a start is in sight, an unknown program is more
 * likely a migration or a build.
 */
export function unseenStart(steps: Step[]): Other | undefined {
  const kinds = ['remote', 'hidden', ...(startsOf(steps).length > 0 ? [] : ['unknown'])];
  return steps.find((step): step is Other => kinds.includes(step.kind));
}

export const mayStartUnseen = (step: Step): step is Other =>
  ['unknown', 'hidden', 'remote'].includes(step.kind);

export const argsOf = ({ args }: Start): string[] => args.map(({ text }) => text);
