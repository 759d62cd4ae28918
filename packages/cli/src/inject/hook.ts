// Loaded first in each Node process of a test script, to notice which of them is a runner.
// It runs as a copy in the run's temporary folder, so it may import no package.
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import { followChildren } from './follow-children';
import type { JestConfigPackage } from './guard-jest';
import { IN_TEST_SCRIPT, ORDERS_FILE, type Orders } from './orders';
import { replace } from './replace';
import type * as StartRunner from './start-runner';
import { turnCachesOff } from './task-runners';

const JEST_PROGRAM = /[\\/]jest(-cli)?[\\/]bin[\\/]jest\.js$/;
const VITEST_PROGRAM = /[\\/]vitest[\\/](vitest\.mjs|dist[\\/]cli\.js)$/;
const JEST_CORE = /[\\/]@jest[\\/]core[\\/]/;
const IN_TASK_RUNNER = 'loopguard: in a task runner';

function realPathOf(file = ''): string {
  try {
    return fs.realpathSync(fs.existsSync(file) ? file : `${file}.js`);
  } catch {
    return file;
  }
}

function install(orders: Orders): void {
  const start = () =>
    createRequire(import.meta.url)(path.join(orders.dist, 'start-runner.cjs')) as typeof StartRunner;
  let isRunner = false;
  let tookArguments = false;
  setEnvironmentData(IN_TEST_SCRIPT, true);

  // Vitest sets this when a program starts it through its API, which leaves no way in.
  const inherited = process.env.VITEST;
  const ranVitest = () => !isRunner && process.env.VITEST !== inherited;
  process.once('exit', () => ranVitest() && start().send(orders, { type: 'unreached' }));
  const stopFollowing = followChildren(orders.scratch, ranVitest);

  // Node starts its main module through this function, after every preload, so that it can be replaced.
  const modules = Module as unknown as { runMain: (file?: string) => void };
  const { runMain } = modules;
  modules.runMain = (main) => {
    const program = realPathOf(process.argv[1]);
    const taskRunner = turnCachesOff(program, process);
    if (taskRunner) {
      start().send(orders, { type: 'task-runner', ...taskRunner });
      setEnvironmentData(IN_TASK_RUNNER, true);
    }
    if (JEST_PROGRAM.test(program)) {
      tookArguments = true;
      process.argv.push(...start().argumentsFor(orders, 'jest', process.argv.splice(2)));
      return runMain(path.join(orders.dist, 'jest-driver.cjs'));
    }
    if (!VITEST_PROGRAM.test(program)) return runMain(main);
    becomeRunner();
    runMain(start().prepareVitest(orders, program) ?? main);
  };

  /** For a program that calls `jest.run()`, as react-scripts does. */
  function withArguments(cli: { run: (args: string[], project?: string) => unknown }): unknown {
    const run = (args = process.argv.slice(2), project?: string) => {
      tookArguments = true;
      return cli.run(start().argumentsFor(orders, 'jest', args), project);
    };
    return Object.create(cli, { run: { value: run, enumerable: true } });
  }

  function withGuard(jestConfig: JestConfigPackage, coreFile: string): unknown {
    const readConfigs: JestConfigPackage['readConfigs'] = (argv, ...rest) => {
      if (argv.clearCache || argv.listTests || argv.showConfig) return jestConfig.readConfigs(argv, ...rest);
      becomeRunner();
      start().prepareJest(orders, coreFile, tookArguments);
      return start().readGuardedConfigs(orders, jestConfig.readConfigs, argv, rest);
    };
    return Object.create(jestConfig, { readConfigs: { value: readConfigs, enumerable: true } });
  }

  const stopWatchingLoads = replace(Module.prototype, 'require', ([id], load, parent) => {
    const loaded = load() as never;
    const file = (parent as Module | undefined)?.filename ?? '';
    if (id === 'jest-cli' && !tookArguments) return withArguments(loaded);
    return id === 'jest-config' && JEST_CORE.test(file) ? withGuard(loaded, file) : loaded;
  });

  /** Tests may run in this process: neither their stacks nor their children are to have the hook. */
  function becomeRunner(): void {
    isRunner = true;
    stopFollowing();
    stopWatchingLoads();
  }
}

const readOrders = () => createRequire(import.meta.url)(`./${ORDERS_FILE}`) as Orders;
if (isMainThread) install(readOrders());
// Lage starts its tasks from worker threads.
else if (getEnvironmentData(IN_TASK_RUNNER)) followChildren(readOrders().scratch, () => false);
