import { fullNameOf } from '@loopguard/core';
import type { TestOutcome } from './create-run';

/** From a runner's own word for how a test ended, and for each of its errors whether that is a BlockingError. */
export function testOutcome(titles: string[], status: string, areBlocking: boolean[]): TestOutcome {
  return {
    name: fullNameOf(titles),
    state: status === 'passed' || status === 'failed' ? status : 'skipped',
    onlyBlocked: status === 'failed' && areBlocking.length > 0 && areBlocking.every(Boolean),
  };
}
