// Questions about source files. An answer takes the parser, which is too slow for a server's thread.
import type * as Threads from 'node:worker_threads';
import { clearTimeout, setTimeout } from '../support/builtins';
import { ownRequire } from '../support/own-require';

/**
 * - `here`: parse now. That is for tests.
 * - `elsewhere`: have another thread parse, and throw `Unanswered` until it has.
 * - `if-needed`: parse now only for what a verdict depends on.
 */
export type Parsing = 'here' | 'elsewhere' | 'if-needed';

/** Whether a verdict depends on an answer, or it is only shown. */
export type Urgency = 'needed' | 'optional';

/** The work that asked can be done again, from its start, when `answered` has settled. */
export class Unanswered extends Error {
  constructor(readonly answered: Promise<void>) {
    super();
  }
}

type Answer = (...args: never[]) => unknown;
export type Message = [name: string, args: unknown[]];

const MAX_ANSWERS = 20_000;
const IDLE_STOP_MS = 10_000;
const questions = new Map<string, Answer>();
const answers = new Map<string, unknown>();
let parsing: Parsing = 'here';

export function withParsing<T>(way: Parsing, work: () => T): T {
  const outer = parsing;
  parsing = way;
  try {
    return work();
  } finally {
    parsing = outer;
  }
}

export const answerTo = ([name, args]: Message): unknown => questions.get(name)!(...(args as never[]));

let reader:
  { thread: Threads.Worker; waiting: ((answer: unknown) => void)[]; stop?: NodeJS.Timeout } | undefined;
/** No thread can be started, as under Node's permission model. */
let isReaderBroken = false;

function startReader(): NonNullable<typeof reader> {
  const { Worker } = ownRequire('node:worker_threads') as typeof Threads;
  // It needs none of the program's flags and preloads.
  const thread = new Worker(ownRequire.resolve('./source-reader.cjs'), { execArgv: [], env: {} });
  const waiting: ((answer: unknown) => void)[] = [];
  thread.on('message', (answer) => waiting.shift()?.(answer));
  thread.on('error', () => {
    isReaderBroken = true;
    for (const resolve of waiting.splice(0)) resolve(undefined);
  });
  thread.unref();
  return { thread, waiting };
}

async function askReader(key: string, message: Message): Promise<void> {
  // Starting the thread takes milliseconds, so it gets a turn of the loop to itself.
  if (!reader) await new Promise((resolve) => setTimeout(resolve, 2).unref());
  try {
    const { thread, waiting, stop } = (reader ??= startReader());
    clearTimeout(stop);
    thread.postMessage(message);
    const answer = await new Promise((resolve) => waiting.push(resolve));
    if (answers.size >= MAX_ANSWERS) answers.clear();
    if (!isReaderBroken) answers.set(key, answer);
    if (waiting.length === 0)
      reader.stop = setTimeout(() => ((reader = undefined), void thread.terminate()), IDLE_STOP_MS).unref();
  } catch {
    isReaderBroken = true;
  }
}

/**
 * Makes a question of a function from plain data to plain data. `entries/source-reader.ts` must import its module.
 * `optional` gives nothing where the answer would be worth less than the wait. `inBackground` has the other thread do
 * the work, and never waits.
 */
export function question<Args extends unknown[], Result>(name: string, answer: (...args: Args) => Result) {
  questions.set(name, answer);
  function ask(args: Args, isNeeded: boolean): Result | undefined {
    if (parsing === 'here') return answer(...args);
    const key = JSON.stringify([name, args]);
    if (answers.has(key)) return answers.get(key) as Result;
    if (parsing === 'elsewhere' && !isReaderBroken) throw new Unanswered(askReader(key, [name, args]));
    return isNeeded ? answer(...args) : undefined;
  }
  return {
    needed: (...args: Args) => ask(args, true),
    optional: (...args: Args) => ask(args, false),
    inBackground: (...args: Args): void => void askReader(name, [name, args]),
  };
}
