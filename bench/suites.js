// Whole suites, and the start-up of a test file.
import assert from 'node:assert/strict';
import { baselinedFiles } from './baselined-suite.js';
import { extra, median, pairs, timeRatios } from './figures.js';
import { compareRuns, createProject } from './harness.js';
import { filesOf, httpProject, RECOMMENDED, unitProject } from './projects.js';

const outcomes = ({ tests }) => tests.map(({ fullName, status }) => `${fullName} ${status}`).sort();

/** A peer's run is stopped at this many times the unguarded one. */
const PEER_LIMIT = 5;

/** The second unguarded run shows how far two equal runs differ. */
const SETUPS = {
  bare: { tool: 'bare' },
  'unguarded again': { tool: 'bare' },
  loopguard: { tool: 'loopguard' },
};

const guarded = (configFile, more) => ({ tool: 'loopguard', configFile, ...more });

/**
 * Jest's preset and its set-up file share all their code, but Vitest's set-up file does without the plugin's short cuts.
 * An empty one shows what Vitest itself takes to import any.
 */
const withSetupFile = (runner) =>
  runner === 'vitest' && {
    'an empty set-up file': { tool: 'empty-set-up' },
    'set-up file': guarded(undefined, { setupFile: true }),
    'set-up file, recommended': guarded(RECOMMENDED, { setupFile: true }),
  };

/** With more beside the unguarded run, each is paused for so long that its timers fire far more often than they would. */
const SIDE_BY_SIDE = 3;

async function* compareSuite({ node, rounds, only }, runner, dir, { bare: unguarded, ...all }) {
  const waiting = Object.entries(all).filter(([name]) => only.test(name));
  let work, ms;
  do {
    const setups = { bare: unguarded, ...Object.fromEntries(waiting.splice(0, SIDE_BY_SIDE)) };
    const { bare, ...others } = await compareRuns(node, runner, dir, rounds, setups);
    ms = median(bare.map((result) => result.ms));
    work = `${runner}: ${bare[0].tests.length} tests in ${(ms / 1000).toFixed(1)} s`;
    for (const [tool, results] of Object.entries(others)) {
      for (const result of results) assert.deepEqual(outcomes(result), outcomes(bare[0]));
      yield [work, tool, timeRatios(results, bare, 3)];
    }
  } while (waiting.length > 0);
  return { work, ms };
}

export async function* suites(context) {
  const { home, node, runners, peers } = context;
  for (const runner of runners) {
    const dir = unitProject(home, runner);
    const { work, ms } = yield* compareSuite(context, runner, dir, {
      ...SETUPS,
      hangMs: guarded({ hangMs: RECOMMENDED.hangMs }),
      ...withSetupFile(runner),
      "only: 'requests', stallMs": guarded({ only: 'requests', stallMs: RECOMMENDED.stallMs }),
      recommended: guarded(RECOMMENDED),
    });
    for (const tool of peers ? ['blocked-at', 'trace-sync-io'] : []) {
      const peer = { tool, limitMs: PEER_LIMIT * ms };
      const results = await compareRuns(node, runner, dir, 2, { bare: SETUPS.bare, peer });
      const stopped = results.peer.some((result) => result.stopped);
      yield [work, tool, stopped ? `stopped at ${PEER_LIMIT}×` : timeRatios(results.peer, results.bare)];
    }
  }
}

export async function* http(context) {
  for (const runner of context.runners) {
    const setups = { ...SETUPS, recommended: guarded(RECOMMENDED), ...withSetupFile(runner) };
    yield* compareSuite(context, runner, httpProject(context.home), setups);
  }
}

/** As on a machine that has run the suite before, and as in CI after a clean install. */
export async function* baselined(context) {
  for (const runner of context.runners) {
    const dir = createProject(context.home, baselinedFiles(runner));
    for (const cache of ['warm', 'empty']) {
      yield* compareSuite(context, runner, dir, {
        bare: SETUPS.bare,
        [`${cache} cache`]: guarded(undefined, { cache }),
        [`${cache} cache, recommended`]: guarded(RECOMMENDED, { cache }),
      });
    }
  }
}

/** The mean time from one empty test file to the next in a single worker, once the first two have run. */
function perFile({ starts, clockAt }) {
  return (clockAt(starts.at(-1)) - clockAt(starts[2])) / (starts.length - 3);
}

export async function* startUp({ home, node, rounds, runners }) {
  const dir = createProject(
    home,
    filesOf(30, () => `test('a', () => {});`),
  );
  for (const runner of runners) {
    const config = runner === 'vitest' ? { maxWorkers: 1 } : {};
    const setups = Object.entries(SETUPS).map(([name, setup]) => [name, { ...setup, config }]);
    const { bare, ...others } = await compareRuns(node, runner, dir, rounds, Object.fromEntries(setups));
    const work = `${runner}: start-up per file, ${median(bare.map(perFile)).toFixed(0)} ms`;
    for (const [tool, results] of Object.entries(others))
      yield [
        work,
        tool,
        extra(
          pairs(results, bare, (a, b) => perFile(a) - perFile(b)),
          ' ms',
          1,
        ),
      ];
  }
}
