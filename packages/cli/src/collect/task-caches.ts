import { TASK_RUNNER, type Step } from '@loopguard/report';
import type { RunEvent } from '../inject/events';

/** The task runners of a run whose caches may have been in use: they have no switch, or did not load the hook. */
function withCacheInUse(steps: Step[], events: RunEvent[]): Set<string> {
  const met = events.filter((event) => event.type === 'task-runner');
  const unmet = steps.flatMap((step) => {
    if (step.kind !== 'hidden' || !TASK_RUNNER.test(step.program)) return [];
    // moon is often installed as a native program. Its variable is enough, unless the command overrules it.
    const obeysVariable = step.program === 'moon' && !step.command?.some((word) => /cache|^-u$/i.test(word));
    return obeysVariable || met.some(({ name }) => name === step.program) ? [] : step.program;
  });
  return new Set([...met.filter(({ isCacheOff }) => !isCacheOff).map(({ name }) => name), ...unmet]);
}

/** What the user must know after a script has run. */
export const cacheWarnings = (steps: Step[], events: RunEvent[]): string[] =>
  [...withCacheInUse(steps, events)].map(
    (name) =>
      `Warning: could not make sure that the cache of ${name} was off. Tests whose result it took from there were ` +
      `not checked. It may also have stored this run, in which findings fail no test, as a pass. ` +
      `Clear its cache before you trust the next test run.`,
  );
