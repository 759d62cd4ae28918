// Opens and closes a scope around each test body.
import { join } from 'node:path';
import { loadEngine, ownRequire, RECORDS_ENV, REPORT_ENV, TOP_ROOT_ENV } from '@loopguard/core/worker';
import type { FileGuard, FileRecord, Realm } from '@loopguard/core/worker';
import {
  afterAllHooks,
  collect,
  failTest,
  onRunStart,
  onTestDone,
  titlesOf,
  type State,
  type Test,
} from './circus';
import { intercept, type Scope } from './intercept';
import type { ProjectConfig } from './sandbox';

const GUARDED = Symbol.for('loopguard.guarded');
const engine = loadEngine();
/** The worker's own. A sandbox has a copy, which tests replace and empty. */
const { env } = ownRequire('node:process') as NodeJS.Process;

export const isGuarded = (state: State): boolean => GUARDED in state;

export function beginFile(testFile: string, config: ProjectConfig, realm: Realm): FileGuard {
  return engine.beginFile({
    testFile,
    setupFiles: [config.setupFiles, config.setupFilesAfterEnv, config.testEnvironment].flatMap(
      (files) => files ?? [],
    ),
    hasReporter: env[RECORDS_ENV] !== undefined,
    mayBeReported: Boolean(env[REPORT_ENV]),
    realm,
    // A transformer may give Jest its map apart from the code.
    hasInlineMaps: false,
    runId: env[RECORDS_ENV] && config.id && `${env[RECORDS_ENV]} ${config.id}`,
    projectRoot: config.rootDir,
    topRoot: env[TOP_ROOT_ENV],
    inline: config.testEnvironmentOptions.loopguard,
    inlineSource: 'testEnvironmentOptions.loopguard',
  });
}

function sendRecord(record: FileRecord): void {
  const folder = env[RECORDS_ENV];
  if (!folder) return;
  const fs = ownRequire('node:fs') as typeof import('node:fs');
  const { randomUUID } = ownRequire('node:crypto') as typeof import('node:crypto');
  try {
    engine.withRealFs(() => fs.writeFileSync(join(folder, `${randomUUID()}.json`), JSON.stringify(record)));
  } catch {
    // The run was cut short and the folder is gone. Otherwise the reporter lists this file as unguarded.
  }
}

export function guardCircus(state: State, file: FileGuard): void {
  if (isGuarded(state)) return;
  Object.defineProperty(state, GUARDED, { value: true });
  const attempts = new Map<Test, Scope<Error[]>>();
  let lastHook: Scope | undefined;

  /** A body that timed out, or threw from a callback, never ends. Circus has moved on once it has an error. */
  function closeAbandoned(): void {
    lastHook?.close();
    for (const [test, attempt] of attempts)
      if (test.errors.length > 0 || (test.failing && !test.concurrent)) attempt.close();
  }

  function endFile(): void {
    const { record, errors } = file.end();
    state.unhandledErrors.push(...errors);
    sendRecord(record);
  }

  onRunStart(state, () => {
    const { tests, hooks } = collect(state.rootDescribeBlock);
    // Before Jest 30.5, concurrent bodies also overlap serial tests and their hooks.
    const concurrent = tests.some((test) => test.concurrent);
    const unseen = new Set(tests);
    let anyRan = false;

    for (const hook of hooks) {
      hook.fn = intercept(hook.fn, () => {
        closeAbandoned();
        const test = concurrent || !hook.type.endsWith('Each') ? null : state.currentlyRunningTest;
        const running = () => ({ type: hook.type, titles: titlesOf(test ?? hook.parent), isOfTest: !!test });
        const scope = file.beginHooks(running, { concurrent, isOwnUnit: concurrent });
        // Hooks that are not concurrent follow each other, also when one never ends.
        if (!concurrent) lastHook = scope;
        return scope;
      });
    }
    for (const test of tests) {
      const begin = file.test({ titles: titlesOf(test), concurrent, expectsFailure: test.failing });
      // Jest 29 does not run a concurrent body again for a retry, so the latest verdict must stand.
      let errors: Error[] | undefined;
      test.fn &&= intercept(test.fn, () => {
        lastHook?.close();
        const attempt = begin();
        attempts.set(test, attempt);
        return attempt;
      });
      onTestDone(test, () => {
        errors = attempts.get(test)?.close() ?? errors;
        attempts.delete(test);
        if (errors?.length) failTest(test, errors, engine.isThrownAtCall);
        anyRan ||= test.status === 'done';
        if (unseen.delete(test) && unseen.size === 0 && !anyRan) file.end();
      });
    }
    if (tests.length > 0) afterAllHooks(state, endFile);
    else file.end();
  });
}
