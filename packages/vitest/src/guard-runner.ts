// Opens and closes a scope around each test body.
import {
  loadEngine,
  packRecord,
  runToEnd,
  type Attempt,
  type FileGuard,
  type Unit,
} from '@loopguard/core/worker';
import type { RunnerTask, RunnerTestCase } from 'vitest';
import { beginHooks, endHooks, enterPhase, hooksOf } from './hook-phases';
import { before, isConcurrent, isSkip, parentOf, titlesOf, watchContexts, willRun } from './internals';
import type { Runner, RunnerApi } from './internals';
import { beforeNextModule } from './module-runner';
import { workerState } from './worker-state';

const GUARDED = Symbol.for('loopguard.guarded');
const openUnits = new Map<RunnerTask, Unit>();
let runningFile: RunnerTask | undefined;
const beginners = new WeakMap<RunnerTask, ReturnType<FileGuard['test']>>();
/** The open ones, by their test's context. */
const attempts = new WeakMap<object, Attempt>();

const watchFixtures = watchContexts((context, setter) => {
  if (loadEngine().isCalledByRunner(setter)) attempts.get(context)?.restart();
});

function beginAttempt(file: FileGuard, test: RunnerTestCase): Attempt {
  let begin = beginners.get(test);
  if (!begin) {
    const info = {
      titles: titlesOf(test),
      concurrent: isConcurrent(test),
      expectsFailure: test.fails === true,
      hasFixturesInside: true,
    };
    beginners.set(test, (begin = file.test(info)));
    watchFixtures(test.context);
  }
  const attempt = begin(openUnits.get(test), hooksOf(test));
  attempts.set(test.context, attempt);
  return attempt;
}

function runGuarded(test: RunnerTestCase, body: () => unknown): unknown {
  const engine = loadEngine();
  const file = engine.currentFile();
  if (!file) return body();
  enterPhase(test, 'body');
  const attempt = beginAttempt(file, test);
  return runToEnd(attempt, body, (settled) => {
    attempts.delete(test.context);
    enterPhase(test, 'after');
    if (settled.failed && isSkip(settled.error)) {
      attempt.discard();
      throw settled.error;
    }
    const ours = attempt.close();
    const own = settled.failed && !(ours[0] && engine.isThrownAtCall(settled.error)) ? [settled.error] : [];
    const errors = [...own, ...ours];
    // Vitest reports each error of an array.
    if (errors.length > 0) throw errors.length === 1 ? errors[0] : errors.flat();
  });
}

function closeUnit(task: RunnerTask): void {
  openUnits.get(task)?.close();
  openUnits.delete(task);
}

/** No hook follows a test that skips itself. It is over when its suite ends, or goes on to a serial task. */
function closeUnitsIn(suite: RunnerTask): void {
  for (const task of openUnits.keys()) if (parentOf(task) === suite) closeUnit(task);
}

function startTask(task: RunnerTask): void {
  if (!task.concurrent) closeUnitsIn(parentOf(task));
  const file = loadEngine().currentFile();
  if (!file || !willRun(task)) return;
  beginHooks(file, task);
  if (!isConcurrent(task)) return;
  const unit = file.openUnit(openUnits.get(parentOf(task)));
  openUnits.set(task, unit);
  unit.enter();
}

function endTest(test: RunnerTask): void {
  endHooks(test);
  closeUnit(test);
  beginners.delete(test);
}

function endSuite(suite: RunnerTask): void {
  endHooks(suite);
  closeUnitsIn(suite);
  closeUnit(suite);
  if (suite === runningFile) endFile(suite);
}

function endFile(task: RunnerTask): void {
  runningFile = undefined;
  const engine = loadEngine();
  const { record, errors = [] } = engine.currentFile()?.end() ?? {};
  // In place, since an update that holds these two may be waiting to be sent.
  if (record) Object.assign(task.meta, { loopguard: engine.withRealFs(() => packRecord(record)) });
  if (errors.length === 0 || !task.result) return;
  task.result.state = 'fail';
  (task.result.errors ??= []).push(...errors.map(({ name, message, stack }) => ({ name, message, stack })));
}

/** On the instance, since a custom runner may override these, and Vitest copies some before set-up files run. */
function guardInstance(runner: Runner, bodyOf: RunnerApi['bodyOf']): void {
  const { runTask } = runner;
  runner.runTask = (test) => runGuarded(test, runTask ? () => runTask.call(runner, test) : bodyOf(test));
  before(runner, 'onBeforeRunTask', startTask);
  before(runner, 'onBeforeTryTask', (test) => enterPhase(test, 'before'));
  before(runner, 'onAfterRunTask', endTest);
  before(runner, 'onAfterRunSuite', endSuite);
  // Vitest 3 may report a file before it calls that hook.
  before(runner, 'onTaskUpdate', (_results, events = []) => {
    const file = runningFile;
    if (file && events.some(([id, event]) => id === file.id && event === 'suite-finished')) endSuite(file);
  });
}

export interface GuardedRunner {
  /** Begins the running test file, unless that has been done or its tests have started. */
  prepareFile: () => FileGuard | undefined;
  /** The files whose tests the runner has been seen to start. */
  started: WeakSet<FileGuard>;
}

/** Patches the runner's class, once. The result is kept there, since each test file may get a new copy of this module. */
export function guardRunner({ prototype, bodyOf }: RunnerApi, beginFile: () => FileGuard): GuardedRunner {
  const holder = prototype as { [GUARDED]?: GuardedRunner };
  if (holder[GUARDED]) return holder[GUARDED];
  const started = new WeakSet<FileGuard>();
  const runners = new WeakSet<Runner>();

  function ensureFile(): FileGuard {
    const file = loadEngine().currentFile();
    return file && file.testFile === workerState()?.filepath && !started.has(file) ? file : beginFile();
  }

  const prepareFile = () => (runningFile ? undefined : ensureFile());

  // Files that share a realm evaluate the set-up file only once, unless the config itself lists it.
  before(prototype, 'importFile', () => beforeNextModule(prepareFile));
  before(prototype, 'onBeforeRunSuite', function (suite) {
    if (suite.file === suite) {
      runningFile = suite;
      started.add(ensureFile());
    }
    if (!runners.has(this)) guardInstance(this, bodyOf);
    runners.add(this);
    if (willRun(suite)) startTask(suite);
    else endSuite(suite);
  });
  return (holder[GUARDED] = { prepareFile, started });
}
