// Hints for stalls.
import { BURN } from '../support/cpu-work';
import type { Proof } from './proof';

const SUM = `function sum() {
  let total = 0;
  for (let n = 0; n < 3e5; n++) total += Math.sqrt(n) % 3;
  return total;
}`;
const TIMERS = "const { setImmediate } = require('node:timers/promises');";
const IN_PARTS = (part: string) =>
  `await (async () => { let last; for (let n = 0; n < 30; n++) { last = ${part}; await setImmediate(); } return last; })()`;

const STALL_HINT =
  'run it in a worker thread, or split it up and await setImmediate() from node:timers/promises between the parts';

export const SLOW_PACKAGE = {
  'node_modules/cruncher/index.js': `${BURN}\n${SUM}\nexports.crunch = (ms) => burn(ms, sum);`,
};

const ROWS = 'const text = JSON.stringify(Array.from({ length: 30_000 }, (_, id) => ({ id })));';
const PARSE = 'function count() {\n return JSON.parse(text).length;\n }';

const SEARCH =
  'the time went into a search that @here repeats for each item: build a Map or a Set once, before the loop, and look each item up in it';
const ITEMS = 'const items = Array.from({ length: 3000 }, (_, id) => ({ id, parentId: 2999 - id }));';
const BY_MAP = {
  top: `function linkByMap() {
    const byId = new Map(items.map((item) => [item.id, item]));
    return items.map((item) => byId.get(item.parentId));
  }`,
  run: 'linkByMap()',
};

const looping = (step: string, rounds: number, between = '') => `
  ${step}
  async function all() {
    let last;
    for (let n = 0; n < ${rounds}; n++) { // @here
      last = await step();
      ${between}
    }
    return last;
  }`;

const draining = (between: string) => `
  async function* numbers() { yield* Array(30).keys(); }
  async function all() {
    let total = 0;
    for await (const n of numbers()) { // @here
      total += n + burn(10, sum);
      ${between}
    }
    return total;
  }`;

const chain = (title: string, step: string): Proof => ({
  api: 'stall',
  title: `in a chain of microtasks, ${title}`,
  hint: 'the time went into the loop at @here, whose awaits let nothing else run: await setImmediate() from node:timers/promises in each round, and between the steps of a long one',
  top: `${BURN}\n${SUM}`,
  blocking: { top: looping(step, 30), run: 'await all()' },
  fixes: { yielding: { top: TIMERS + looping(step, 30, 'await setImmediate();'), run: 'await all()' } },
});

/** Stalls whose cause the source shows. */
export const SHAPES: Proof[] = [
  {
    api: 'stall',
    title: 'in a nested search',
    hint: SEARCH,
    top: `${BURN}\n${ITEMS}
      function link() {
        return items.map((item) =>
          items.find((other) => other.id === item.parentId)); // @here
      }`,
    blocking: 'burn(300, link)',
    fixes: { 'a Map': BY_MAP },
  },
  {
    api: 'stall',
    title: 'in a search that a caller repeats',
    hint: SEARCH,
    top: `${BURN}\n${ITEMS}
      function parentOf(item) {
        return items.find((other) => other.id === item.parentId); // @here
      }
      function link() {
        const parents = [];
        for (const item of items) parents.push(parentOf(item));
        return parents;
      }`,
    blocking: 'burn(300, link)',
    fixes: { 'a Map': BY_MAP },
  },
  {
    api: 'stall',
    title: 'in a growing copy',
    hint: 'the time went into a copy that @here repeats for each item: add to it in place, with push, set or an assignment',
    top: `${BURN}\n${ITEMS}
      function ids() {
        return items.reduce((all, item) => [...all, item.id], []); // @here
      }`,
    blocking: 'burn(300, ids)',
    fixes: { 'in place': 'items.reduce((all, item) => (all.push(item.id), all), [])' },
  },
  {
    api: 'stall',
    title: 'beside a search, which is not blamed',
    hint: STALL_HINT,
    top: `${BURN}\n${ITEMS}
      function score(ids) {
        let total = 0;
        for (const id of ids) {
          if (!items.some((item) => item.id === id)) continue;
          for (let n = 0; n < 3e5; n++) total += Math.sqrt(n) % 3;
        }
        return total;
      }`,
    blocking: 'burn(300, () => score([1]))',
    fixes: { 'in parts': { top: TIMERS, run: IN_PARTS('burn(10, () => score([1]))') } },
  },
  chain('with its loop on the stack', 'const step = async () => burn(10, sum);'),
  chain('after an await of its own', 'const step = async () => (await null, burn(10, sum));'),
  {
    ...chain('over an asynchronous generator', ''),
    blocking: { top: draining(''), run: 'await all()' },
    fixes: { yielding: { top: TIMERS + draining('await setImmediate();'), run: 'await all()' } },
  },
  {
    api: 'stall',
    title: 'in one round of a loop that awaits, where yielding would not help',
    hint: STALL_HINT,
    top: `${BURN}\n${SUM}\n${TIMERS}`,
    blocking: { top: looping('const step = async () => burn(200, sum);', 2), run: 'await all()' },
    fixes: {
      'in parts': {
        top: looping(`const step = async () => ${IN_PARTS('burn(5, sum)')};`, 2),
        run: 'await all()',
      },
    },
  },
];

export const STALLS: Proof[] = [
  {
    api: 'stall',
    hint: STALL_HINT,
    top: `${BURN}\n${SUM}`,
    blocking: 'burn(300, sum)',
    fixes: {
      'in a worker': `await inWorker(() => { ${BURN}\n${SUM}\nreturn burn(300, sum); })`,
      'in parts': { top: TIMERS, run: IN_PARTS('burn(10, sum)') },
    },
  },
  {
    api: 'stall',
    title: 'in a dependency',
    hint: 'the time went into cruncher: give it less at a time, or call it in a worker thread',
    top: "const { crunch } = require('cruncher');",
    blocking: 'crunch(300)',
    fixes: {
      'in a worker': "await inWorker(() => require('cruncher').crunch(300))",
      'less at a time': { top: TIMERS, run: IN_PARTS('crunch(10)') },
    },
  },
  {
    api: 'stall',
    title: 'in a regular expression',
    hint: 'the time went into a regular expression: limit the length of its input, and remove nested or overlapping repeats such as (a+)+',
    top: `${BURN}\nconst input = 'a'.repeat(20) + '!';`,
    blocking: 'burn(300, () => /^(a+)+$/.test(input))',
    fixes: { 'one repeat': '/^a+$/.test(input.repeat(1000))' },
  },
  {
    api: 'stall',
    title: 'in JSON',
    hint: 'the time went into JSON: handle less at a time, or move it to a worker thread with the code that uses the data',
    top: `${BURN}\n${ROWS}\n${PARSE}`,
    blocking: 'burn(300, count)',
    fixes: {
      'in a worker': `await inWorker((text) => { ${BURN}\n${PARSE}\nreturn burn(300, count); }, text)`,
      'less at a time': { top: TIMERS, run: IN_PARTS('burn(10, count)') },
    },
  },
  {
    api: 'stall',
    title: 'in Intl',
    hint: 'the time went into Intl: its first use loads locale data, once per process: make the formatter at start-up and reuse it',
    top: `${BURN}\nfunction show() {
        let text;
        for (let n = 0; n < 200; n++) text = new Intl.DateTimeFormat('de').format(0);
        return text;
      }`,
    blocking: 'burn(300, show)',
    fixes: {
      reused: { top: "const formatter = new Intl.DateTimeFormat('de');", run: 'formatter.format(0)' },
    },
  },
];
