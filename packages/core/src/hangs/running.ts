// The tests and hooks of a file that are running, and which of them holds the loop.
import type { AsyncLocalStorage } from 'node:async_hooks';

/** A test's body, or hooks. */
export interface Activity {
  /** As the subject of a sentence. Nothing while it only waits for another activity. */
  describe(): string | undefined;
  /** Others may run beside it. */
  concurrent: boolean;
}

export interface Running {
  activities: Set<Activity>;
  /** Ties the rest of the running callback, and what it starts, to a concurrent activity. */
  enter(activity: Activity): void;
  leaveAll(): void;
  describeAll(): string[];
  /** The activity that the running code belongs to, or all if nothing tells. */
  describeCurrent(isInBody: boolean): string[];
}

const getBuiltinModule = process.getBuiltinModule.bind(process);

export function createRunning(): Running {
  const activities = new Set<Activity>();
  let context: AsyncLocalStorage<Activity> | undefined;
  let latest: Activity | undefined;

  function describeAll(): string[] {
    const texts = [];
    for (const activity of activities) {
      const text = activity.describe();
      if (text !== undefined) texts.push(text);
    }
    return texts;
  }

  return {
    activities,
    enter(activity) {
      latest = activity;
      (context ??= new (getBuiltinModule('node:async_hooks').AsyncLocalStorage)()).enterWith(activity);
    },
    leaveAll: () => context?.disable(),
    describeAll,
    describeCurrent(isInBody) {
      // A signal's interruption has no context.
      const activity = context?.getStore() ?? (isInBody ? latest : undefined);
      const own = activity && activities.has(activity) ? activity.describe() : undefined;
      return own ? [own] : describeAll();
    },
  };
}
