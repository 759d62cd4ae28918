// Whole suites, and the start-up of a test file.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { alternate, createProject, extra, median, pairs, ratios, RUNNERS, runTests } from './harness.js';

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

export async function* suites({ home, node, rounds, peers }) {
  const projects = { vitest: zodProject(home), jest: createProject(home, filesOf(60, generatedTest)) };
  for (const runner of RUNNERS) {
    const run = (tool, options) => () => runTests(node, runner, projects[runner], { tool, options });
    run('bare')();
    const { bare, ...guarded } = await alternate(rounds, {
      bare: run('bare'),
      loopguard: run('loopguard'),
      'loopguard with stallMs': run('loopguard', { stallMs: 1000 }),
    });
    const work = `${runner}: ${bare[0].tests.length} tests in ${(median(bare.map(({ ms }) => ms)) / 1000).toFixed(1)} s`;
    for (const [tool, results] of Object.entries(guarded)) {
      for (const result of results) assert.deepEqual(outcomes(result), outcomes(bare[0]));
      yield [work, tool, ratios(results, bare, ({ ms }) => ms)];
    }
    const limitMs = Math.round(PEER_LIMIT * bare[0].ms);
    for (const tool of peers ? ['blocked-at', 'trace-sync-io'] : []) {
      const { base, peer } = await alternate(2, {
        base: run('bare'),
        peer: () => runTests(node, runner, projects[runner], { tool, limitMs }),
      });
      const stopped = peer.some((result) => result.stopped);
      yield [work, tool, stopped ? `stopped at ${PEER_LIMIT}×` : ratios(peer, base, ({ ms }) => ms)];
    }
  }
}

/** The time from one empty test file to the next in a single worker. Short runs keep each pair close in time. */
export async function* startUp({ home, node, rounds }) {
  const dir = createProject(
    home,
    filesOf(9, () => `test('a', () => {});`),
  );
  for (const runner of RUNNERS) {
    const config = runner === 'vitest' ? { maxWorkers: 1 } : {};
    const run = (tool) => () => {
      const starts = runTests(node, runner, dir, { tool, config }).starts.toSorted((a, b) => a - b);
      return median(starts.slice(1).map((start, index) => start - starts[index]));
    };
    run('bare')();
    const { bare, loopguard } = await alternate(3 * rounds, {
      bare: run('bare'),
      loopguard: run('loopguard'),
    });
    const work = `${runner}: start-up per file, ${median(bare).toFixed(0)} ms`;
    yield [
      work,
      'loopguard',
      extra(
        pairs(loopguard, bare, (a, b) => a - b),
        ' ms',
        1,
      ),
    ];
  }
}
