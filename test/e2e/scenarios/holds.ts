// What counts as one hold, and which function it is named for.
import { USED, work } from '../../support/cpu-work';
import { fails, passes } from '../../support/scenario';

const SEVERAL = /note +the test may have made several calls.*await setImmediate/;
const source = (imports: string) =>
  `import { configure } from 'loopguard';\n${imports}\nconfigure({ stallMs: 100 });`;

/** `work` as an arrow function that begins with `head`. */
const arrow = (head, name) => work(name).replace(/^.*\{/, `${head} {\n  const ms = 200;`);

export default ({ traits, version }) => [
  {
    name: "a test's successive calls",
    files: {
      'src/steps.ts': `${USED}
        export ${work('step')}
        export async function handle() { step(8); }
        export async function handleLater() { step(4); await null; step(4); }
        export async function all(next = handle) { for (let n = 0; n < 25; n++) await next(); }
        export async function withStore(store) { for (let n = 0; n < 25; n++) { step(8); await store.find(); } }
        export async function inTwoHalves() { step(80); await null; step(80); }
        export const first = () => [step(60)];
        export const second = () => [step(60)];`,
    },
    source: source(`import { expectNoBlocking } from 'loopguard';
      import { all, first, handle, handleLater, inTwoHalves, second, step, withStore } from '../src/steps';`),
    tests: {
      'do not add up': passes('for (let n = 0; n < 25; n++) await handle();'),
      'nor when each awaits': passes('for (let n = 0; n < 25; n++) await handleLater();'),
      'nor do calls of different functions': passes('first(); second();'),
      'a handler that awaits as many steps fails': fails('for (const _ of [1]) await all();', {
        at: 'step',
        lacks: [SEVERAL],
      }),
      'so does one that the test awaits half-way': fails(
        'await handle(); await handle(); await handle(); await inTwoHalves();',
        { at: 'step' },
      ),
      ...(!traits.downlevelled && {
        "and one that awaits the test's mock": fails(
          'await withStore({ async find() { await null; await null; } });',
          { at: 'step' },
        ),
      }),
      'a block is one piece of work': fails(
        'await expectNoBlocking(async () => { for (let n = 0; n < 25; n++) await handle(); });',
        { at: 'step' },
      ),
      'without an await, the message says what to do': fails('for (let n = 0; n < 25; n++) step(8);', {
        has: [SEVERAL],
      }),
      'also for calls that are started together': fails(
        'await Promise.all(Array.from({ length: 25 }, () => handleLater()));',
        { has: [SEVERAL] },
      ),
      'which turns the test green': passes(`const { setImmediate } = await import('node:timers/promises');
        for (let n = 0; n < 25; n++) { step(8); await setImmediate(); }`),
    },
  },
  {
    name: 'a stall that is spread over several functions',
    files: {
      'src/report.ts': `${USED}
        ${['score', 'rank', 'render'].map((name) => work(name)).join('\n')}
        export function build() { score(60); rank(60); render(60); }`,
    },
    source: source(`import { build } from '../src/report';`),
    tests: {
      'goes to the function around them': fails('build();', {
        api: 'stall',
        // On a busy machine samples gather in `used`, which then takes one of the three lines.
        has: [
          /your code +src\/report\.ts:\S+ +build\n +hot lines [^]*\b(score|rank|render) +\d[^]*\b(score|rank|render) +\d/,
        ],
        lacks: [SEVERAL],
      }),
    },
  },
  {
    name: 'a stall in an arrow function',
    files: {
      'src/arrows.ts': `${USED}
        ${arrow('export const bare = () =>', 'bare')};
        ${arrow('export const typed = (_unused?: number): number =>', 'typed')};
        ${arrow('export const wrapped =\n  () =>', 'wrapped')};
        export const jobs = { ${arrow('member: () =>', 'member')} };`,
    },
    source: source(`import { bare, typed, wrapped, jobs } from '../src/arrows';`),
    tests: {
      'has its name with no parameter': fails('bare();', { at: 'bare', function: 'bare' }),
      'with one': fails('typed();', { at: 'typed', function: 'typed' }),
      'on the line after the name': fails('wrapped();', { at: 'wrapped', function: 'wrapped' }),
      'and in an object': fails('jobs.member();', { at: 'member', function: 'jobs.member' }),
    },
  },
  {
    name: "an entry that has an arrow function's stall under the name around it",
    // Such entries were written only under Vitest 4 and later.
    runner: 'vitest',
    when: version >= 4,
    files: {
      'node_modules/cruncher/index.js': `${USED}\nexports.crunch = ${work('crunch')};`,
      'src/order.ts': `import { crunch } from 'cruncher';\nexport const total = () => {\n  return [crunch(200)];\n};`,
      'loopguard-baseline.json': {
        version: 1,
        entries: [
          {
            file: 'src/order.ts',
            function: '<anonymous>',
            api: 'stall',
            package: 'cruncher',
            call: '(body)',
          },
        ],
      },
    },
    source: source(`import { total } from '../src/order';`),
    tests: { 'still covers it': passes('total();') },
  },
  {
    name: 'the time of a DOM',
    when: !traits.dom,
    files: {
      'node_modules/happy-dom/index.js': `${USED}\nexports.layOut = ${work('layOut')};`,
      'src/view.ts': `import { layOut } from 'happy-dom';\nexport const show = () => [layOut(200)];`,
    },
    source: source(`import { show } from '../src/view';`),
    tests: {
      "is no stall where it is the test's environment": passes(
        'Object.assign(globalThis, { document: {} }); show();',
      ),
      'and is one where a server uses it': fails('delete globalThis.document; show();', {
        api: 'stall',
        has: ['happy-dom'],
      }),
    },
  },
];
