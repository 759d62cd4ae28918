// The timeline since the loop last turned. A profile has only times and stacks, and this says whose they are.
import type { Request } from '../requests/request';
import type { Scope } from '../scope/ownership';
import type { Stretch } from '../timeline/timeline';

export interface Owner {
  from: number;
  scope: Scope | undefined;
  request: Request | undefined;
  /** Own work, or a wrapped call, which is a finding of its own. */
  isExcused: boolean;
}

/** Finer than any sample, and coarse enough to bound the list. */
const GRAIN_MS = 0.25;

export function createOwnerLog() {
  let owners: Owner[] = [];

  return {
    add({ from: time, scope, request, isOwnWork, isInCall }: Stretch): void {
      const last = owners.at(-1);
      const isExcused = isOwnWork || isInCall;
      if (last && last.scope === scope && last.request === request && last.isExcused === isExcused) return;
      const from = last && time - last.from < GRAIN_MS ? owners.pop()!.from : time;
      owners.push({ from, scope, request, isExcused });
    },

    /** The oldest first. Later changes leave the list as it is. */
    soFar: (): Owner[] => owners.slice(),

    /** Keeps only the present owner, from `time` on. */
    forgetUntil(time: number): void {
      owners = owners.slice(-1).map((owner) => ({ ...owner, from: time }));
    },

    clear(): void {
      owners = [];
    },
  };
}
