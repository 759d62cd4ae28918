// Opens and closes a scope around each test body.
import { loadEngine, runToEnd, type Attempt, type FileGuard, type Lane } from '@loopguard/core/worker';
import type { RunnerTask, RunnerTestCase } from 'vitest';
import { fullNameOf, isConcurrent, isSkip, onContextAssigned, willRun } from './internals';
import type { Runner, RunnerApi } from './internals';

const GUARDED = Symbol.for('loopguard.guarded');
const openLanes = new Map<RunnerTask, Lane>();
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
    onContextAssigned(
      test.context,
      (setter) => loadEngine().isCalledByRunner(setter) && known!.attempt?.restart(),
    );
  }
  return (known.attempt = known.begin(openLanes.get(test)));
}

function runGuarded(test: RunnerTestCase, body: () => unknown): unknown {
  const engine = loadEngine();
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

function closeLane(task: RunnerTask): void {
  openLanes.get(task)?.close();
  openLanes.delete(task);
}

/** No hook follows a test that skips itself. It is over when its suite ends, or goes on to a serial task. */
function closeLanesIn(suite: RunnerTask): void {
  for (const task of openLanes.keys()) if (parentOf(task) === suite) closeLane(task);
}

const parentOf = (task: RunnerTask): RunnerTask => task.suite ?? task.file;

function startTask(task: RunnerTask): void {
  if (!task.concurrent) closeLanesIn(parentOf(task));
  if (!isConcurrent(task) || !willRun(task)) return;
  const lane = loadEngine()
    .currentFile()
    ?.openLane(openLanes.get(parentOf(task)));
  if (lane) openLanes.set(task, lane);
  lane?.enter();
}

function endSuite(suite: RunnerTask): void {
  closeLanesIn(suite);
  closeLane(suite);
  if (suite.file !== suite) return;
  const { record, errors = [] } = loadEngine().currentFile()?.end() ?? {};
  if (record) Object.assign(suite.meta, { loopguard: record });
  if (errors.length === 0) return;
  const serialized = errors.map(({ name, message, stack }) => ({ name, message, stack }));
  suite.result = { ...suite.result, state: 'fail', errors: [...(suite.result?.errors ?? []), ...serialized] };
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

/** On the instance, since a custom runner may override these, and Vitest copies some before set-up files run. */
function guardInstance(runner: Runner, bodyOf: RunnerApi['bodyOf']): void {
  const { runTask } = runner;
  runner.runTask = (test) => runGuarded(test, runTask ? () => runTask.call(runner, test) : bodyOf(test));
  before(runner, 'onBeforeRunTask', startTask);
  before(runner, 'onAfterRunTask', closeLane);
  before(runner, 'onAfterRunSuite', endSuite);
}

/**
 * Patches the runner's class, once. Gives the files that it has been seen to start, which are kept on the
 * class because each test file may get a new copy of this module.
 */
export function guardRunner({ prototype, bodyOf }: RunnerApi): WeakSet<FileGuard> {
  const holder = prototype as { [GUARDED]?: WeakSet<FileGuard> };
  if (holder[GUARDED]) return holder[GUARDED];
  const started = (holder[GUARDED] = new WeakSet());
  const runners = new WeakSet<Runner>();
  before(prototype, 'onBeforeRunSuite', (suite, runner) => {
    const file = loadEngine().currentFile();
    if (file) started.add(file);
    if (!runners.has(runner)) guardInstance(runner, bodyOf);
    runners.add(runner);
    if (willRun(suite)) startTask(suite);
    else endSuite(suite);
  });
  return started;
}
