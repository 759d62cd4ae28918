// The tests and hooks of a file that are running, and which of them holds the loop.
import { context } from '../context/context';

/** A test's body, or hooks. */
export interface Activity {
  /** As the subject of a sentence. Nothing while it only waits for another activity. */
  describe(): string | undefined;
  /** Others may run beside it. */
  concurrent: boolean;
  /** The activity that its code goes back to when it is over. */
  around?: Activity;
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

const slot = context.addSlot<Activity>();

export function createRunning(): Running {
  const activities = new Set<Activity>();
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
      slot.enter(activity);
    },
    leaveAll: () => slot.release(),
    describeAll,
    describeCurrent(isInBody) {
      // A signal's interruption has no context.
      const entered = slot.get() ?? (isInBody ? latest : undefined);
      const activity = entered && !activities.has(entered) ? entered.around : entered;
      const own = activity && activities.has(activity) ? activity.describe() : undefined;
      return own ? [own] : describeAll();
    },
  };
}
