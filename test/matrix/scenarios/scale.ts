import { expect } from 'vitest';
import { heapMeter, importLook, look, staysSmall } from '../../e2e/scenarios/shared';
import { passes } from '../../support/scenario';

const FILES = 300;
const probe = `${heapMeter}
import fs from 'node:fs';
import { expectNoBlocking } from 'loopguard';
${importLook}

test('blocks', () => {
  look();
  expect(() => expectNoBlocking(look)).toThrow('fs.statSync');
});
afterAll(() => {
  // Calls the path's getter from inside the original, where the stack shows each wrapper.
  let frames;
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  fs.statSync('.', { get bigint() { frames = new Error().stack.split('\\n').filter((line) => line.includes('node_modules/loopguard/')).length; } });
  Error.stackTraceLimit = limit;
  const isSampled = fs.readFileSync('probes.jsonl', 'utf8').split('\\n').length % 10 === 0;
  fs.appendFileSync('probes.jsonl', JSON.stringify({ pid: process.pid, frames, heap: isSampled ? heap() : undefined }) + '\\n');
});
`;

/** The growth of the heap from file to file, once the worker is warm. */
function bytesPerFile(project) {
  const probes = project
    .read('probes.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const lowest = (from) => Math.min(...probes.slice(from, from + 20).map(({ heap }) => heap ?? Infinity));
  return { probes, slope: (lowest(FILES - 20) - lowest(50)) / (FILES - 70) };
}

export default ({ runner }) => [
  staysSmall({
    name: 'a million calls',
    alone: true,
    files: look,
    head: importLook,
    work: 'for (let i = 0; i < 1e6; i++) look();',
    has: [/1,?000,?000 blocking calls/, '@look'],
  }),
  {
    name: '300 files in one worker',
    config: runner === 'vitest' ? { isolate: false, fileParallelism: false } : {},
    // Jest itself keeps the sandbox of each test that fails.
    options: { failOn: 'high' },
    files: {
      ...look,
      'probes.jsonl': '',
      ...Object.fromEntries(Array.from({ length: FILES }, (_, index) => [`test/${index}.test.ts`, probe])),
    },
    tests: { blocks: passes() },
    check({ project, result }) {
      expect(result.output).toContain(`in ${FILES} guarded tests`);
      const { probes, slope } = bytesPerFile(project);
      expect(probes).toHaveLength(FILES);
      expect(new Set(probes.map(({ pid }) => pid)).size).toBe(1);
      expect(probes[0].frames).toBeGreaterThan(0);
      expect(new Set(probes.map(({ frames }) => frames)).size).toBe(1);
      // The runners keep results and source maps. A retained sandbox or copy of the engine is ten times this.
      expect(slope).toBeLessThan(100_000);
    },
  },
];
