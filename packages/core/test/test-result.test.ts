import { expect, test } from 'vitest';
import { addToTally, createTally } from '../src/finding/tally';
import { testResultOf, recordOf } from '../src/guard/test-result';
import { nothingSeen } from '../src/watch/watch';

const siteOf = (api) => ({ path: { rule: {} }, pathKey: api, baselined: false, finding: { api, weight: 1 } });

test("a record's timeline has each call's start, duration and finding", () => {
  const tally = createTally(10);
  const [read, stat] = [siteOf('fs.readFileSync'), siteOf('fs.statSync')];
  addToTally(tally, { site: read, targets: [], count: 1, durationMs: 2 }, 10);
  addToTally(tally, { site: stat, targets: [], count: 1, durationMs: 3 }, 20);
  addToTally(tally, { site: read, targets: [], count: 1, durationMs: 4 }, 30);

  expect(recordOf(testResultOf('a test', { ...nothingSeen({}), tally }, true))).toMatchObject({
    findings: [
      { api: 'fs.readFileSync', count: 2, durationMs: 6 },
      { api: 'fs.statSync', count: 1, durationMs: 3 },
    ],
    timeline: [
      [10, 2, 0],
      [20, 3, 1],
      [30, 4, 0],
    ],
  });
});
