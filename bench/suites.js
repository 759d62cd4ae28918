// Whole suites, and the start-up of a test file.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { extra, median, pairs, timeRatios } from './figures.js';
import { compareRuns, createProject, RUNNERS } from './harness.js';

const filesOf = (count, textOf) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`test/f${index}.test.js`, textOf(index)]));

function zodProject(home) {
  const dir = createProject(home);
  fs.cpSync(path.join(home, 'node_modules/zod/src/v3'), path.join(dir, 'src/v3'), { recursive: true });
  return dir;
}

const generatedTest = (index) => `
  const fs = require('node:fs/promises');
  const { z } = require('zod/v3');
  const schema = z.object({ id: z.number().min(${index}), tags: z.array(z.string().email()), at: z.date() });
  test.each([0, 1, 2, 3, 4])('parses %i', (offset) => {
    const value = { id: ${index} + offset, tags: ['a@example.com'], at: new Date() };
    for (let i = 0; i < 50; i++) expect(schema.parse(value)).toEqual(value);
  });
  test.each([0, 1, 2, 3, 4])('refuses %i', async (offset) => {
    const manifest = JSON.parse(await fs.readFile('package.json', 'utf8'));
    await expect(schema.parseAsync({ ...manifest, id: -1 - offset })).rejects.toThrow();
  });`;

const outcomes = ({ tests }) => tests.map(({ fullName, status }) => `${fullName} ${status}`).sort();

/** A peer's run is stopped at this many times the unguarded one. */
const PEER_LIMIT = 5;

/** The second unguarded run shows how far two equal runs differ. */
const SETUPS = {
  bare: { tool: 'bare' },
  'unguarded again': { tool: 'bare' },
  loopguard: { tool: 'loopguard' },
};

/** Jest keeps transformed files for each config, so a first round fills those caches. */
async function compareWarm(node, runner, dir, rounds, setups) {
  if (runner === 'jest') await compareRuns(node, runner, dir, 1, setups);
  return compareRuns(node, runner, dir, rounds, setups);
}

export async function* suites({ home, node, rounds, peers }) {
  const projects = { vitest: zodProject(home), jest: createProject(home, filesOf(60, generatedTest)) };
  for (const runner of RUNNERS) {
    const dir = projects[runner];
    const stalls = { tool: 'loopguard', options: { stallMs: 1000 } };
    const setups = {
      ...SETUPS,
      'loopguard with stallMs': stalls,
      "V8's profiler alone": { tool: 'profiler' },
    };
    const { bare, ...others } = await compareWarm(node, runner, dir, rounds, setups);
    const ms = median(bare.map((result) => result.ms));
    const work = `${runner}: ${bare[0].tests.length} tests in ${(ms / 1000).toFixed(1)} s`;
    for (const [tool, results] of Object.entries(others)) {
      for (const result of results) assert.deepEqual(outcomes(result), outcomes(bare[0]));
      yield [work, tool, timeRatios(results, bare, 3)];
    }
    for (const tool of peers ? ['blocked-at', 'trace-sync-io'] : []) {
      const peer = { tool, limitMs: PEER_LIMIT * ms };
      const results = await compareRuns(node, runner, dir, 2, { bare: SETUPS.bare, peer });
      const stopped = results.peer.some((result) => result.stopped);
      yield [work, tool, stopped ? `stopped at ${PEER_LIMIT}×` : timeRatios(results.peer, results.bare)];
    }
  }
}

/** The mean time from one empty test file to the next in a single worker, once the first two have run. */
function perFile({ starts, clockAt }) {
  return (clockAt(starts.at(-1)) - clockAt(starts[2])) / (starts.length - 3);
}

export async function* startUp({ home, node, rounds }) {
  const dir = createProject(
    home,
    filesOf(30, () => `test('a', () => {});`),
  );
  for (const runner of RUNNERS) {
    const config = runner === 'vitest' ? { maxWorkers: 1 } : {};
    const setups = Object.entries(SETUPS).map(([name, setup]) => [name, { ...setup, config }]);
    const { bare, ...others } = await compareWarm(node, runner, dir, rounds, Object.fromEntries(setups));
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
