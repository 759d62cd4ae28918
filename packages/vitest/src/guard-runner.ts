// Opens and closes a scope around each test body.
import { loadEngine, runToEnd, type Attempt, type FileGuard, type Lane } from '@loopguard/core/worker';
import type { RunnerTask, RunnerTestCase } from 'vitest';
import { fullNameOf, isConcurrent, isSkip, onContextAssigned, type Runner } from './internals';

const GUARDED = Symbol.for('loopguard.guarded');
const engine = loadEngine();
const lanes = new WeakMap<RunnerTask, Lane>();
const tests = new WeakMap<RunnerTask, { begin: (lane?: Lane) => Attempt; attempt?: Attempt }>();

function beginAttempt(file: FileGuard, test: RunnerTestCase): Attempt {
  let known = tests.get(test);
  if (!known) {
    const info = {
      name: fullNameOf(test),
      concurrent: isConcurrent(test),
      expectsFailure: test.fails === true,
    };
    tests.set(test, (known = { begin: file.test({ ...info, hasFixturesInside: true }) }));
    onContextAssigned(test.context, (setter) => engine.isCalledByRunner(setter) && known!.attempt?.restart());
  }
  return (known.attempt = known.begin(lanes.get(test)));
}

function runGuarded(test: RunnerTestCase, body: () => unknown): unknown {
  const file = engine.currentFile();
  if (!file) return body();
  const attempt = beginAttempt(file, test);
  return runToEnd(attempt, body, (outcome) => {
    if (outcome.failed && isSkip(outcome.error)) {
      attempt.discard();
      throw outcome.error;
    }
    const ours = attempt.close();
    const own = outcome.failed && !(ours[0] && engine.isThrownAtCall(outcome.error)) ? [outcome.error] : [];
    const errors = [...own, ...ours];
    // Vitest reports each error of an array.
    if (errors.length > 0) throw errors.length === 1 ? errors[0] : errors.flat();
  });
}

function enterLane(task: RunnerTask): void {
  if (!isConcurrent(task) || (task.mode !== 'run' && task.mode !== 'queued')) return;
  const lane = engine.currentFile()?.openLane(task.suite && lanes.get(task.suite));
  if (lane) lanes.set(task, lane);
  lane?.enter();
}

function endFile(task: RunnerTask): void {
  const { record, errors = [] } = engine.currentFile()?.end() ?? {};
  if (!record) return;
  Object.assign(task.meta, { loopguard: record });
  if (errors.length === 0) return;
  const serialized = errors.map(({ name, message, stack }) => ({ name, message, stack }));
  task.result = { ...task.result, state: 'fail', errors: [...(task.result?.errors ?? []), ...serialized] };
}

function before(
  runner: Runner,
  hook: Exclude<keyof Runner, 'runTask'>,
  listener: (task: RunnerTask, runner: Runner) => void,
) {
  const original = runner[hook];
  runner[hook] = function (this: Runner, task, ...rest) {
    listener(task, this);
    return original?.call(this, task, ...rest);
  };
}

function guardRunTask(runner: Runner, bodyOf: (test: RunnerTestCase) => () => unknown): void {
  const original = runner.runTask;
  if (original && GUARDED in original) return;
  runner.runTask = Object.assign(
    function (this: Runner, test: RunnerTestCase) {
      // A custom runner's own runTask may call the one that it inherits, which is ours too.
      const run = original ? () => original.call(this, test) : bodyOf(test);
      return this.runTask === runner.runTask ? runGuarded(test, run) : run();
    },
    { [GUARDED]: true },
  );
}

/** Files that the guarded runner has started. Shared, because each test file may get a new copy of this module. */
type Started = WeakSet<FileGuard>;

/** Patches the runner's class, once. Gives the files that it has been seen to start. */
export function guardRunner(
  prototype: Runner & { [GUARDED]?: Started },
  bodyOf: (test: RunnerTestCase) => () => unknown,
) {
  if (prototype[GUARDED]) return prototype[GUARDED];
  const started: Started = (prototype[GUARDED] = new WeakSet());
  guardRunTask(prototype, bodyOf);
  before(prototype, 'onBeforeRunSuite', (suite, runner) => {
    const file = engine.currentFile();
    if (file) started.add(file);
    guardRunTask(runner, bodyOf);
    enterLane(suite);
  });
  before(prototype, 'onBeforeRunTask', enterLane);
  before(prototype, 'onAfterRunTask', (test) => lanes.get(test)?.close());
  before(prototype, 'onAfterRunSuite', (suite) => {
    lanes.get(suite)?.close();
    // Vitest 3 captures onAfterRunTask before set-up files run, and none of them calls it for a skipped test.
    if (suite.type === 'suite') for (const task of suite.tasks) lanes.get(task)?.close();
    if (suite.file === suite) endFile(suite);
  });
  return started;
}
