// What the hook loads once it knows that its process is a runner.
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import path from 'node:path';
import { EVENTS_ENV, RUN_HOOK_ENV } from '@loopguard/core';
import { runsTests, versionFault, type Runner } from '@loopguard/report';
import { joinArguments, widens } from '../script/runner-args';
import { sendEvent, type RunEvent } from './events';
import type { Orders } from './orders';
import { endWorkersOnSignal } from './signals';

export { readGuardedConfigs } from './guard-jest';

export const send = ({ env }: Orders, event: RunEvent): void => sendEvent(event, env[EVENTS_ENV]);

function refuse(orders: Orders, text: string): never {
  send(orders, { type: 'refusal', text });
  process.exit(2);
}

/** The arguments with which this start runs. */
export function argumentsFor(orders: Orders, runner: Runner, own: string[]): string[] {
  const { args, ifWidened, runners } = orders;
  if (!runsTests(runner, own) || !runners.includes(runner)) return own;
  if (ifWidened === undefined || args.length === 0) return joinArguments(runner, own, args);
  if (widens(runner, own, args)) refuse(orders, ifWidened);
  // The tests that the user means may all belong to another start.
  return joinArguments(runner, own, [
    ...args,
    ...(args.includes('--passWithNoTests') ? [] : ['--passWithNoTests']),
  ]);
}

/** `file` belongs to the package that runs the tests, whose version may not be that of the `jest` package. */
function launch(orders: Orders, runner: Runner, file: string): void {
  if (!orders.runners.includes(runner)) {
    send(orders, { type: 'skipped' });
    process.exit(0);
  }
  const manifest = `${runner === 'jest' ? '@jest/core' : runner}/package.json`;
  const fault = versionFault(runner, (createRequire(file)(manifest) as { version: string }).version);
  if (fault) refuse(orders, fault);
  const report = path.join(orders.scratch, `${randomUUID()}.json`);
  Object.assign(process.env, orders.env, { LOOPGUARD_REPORT: report });
  send(orders, { type: 'launch', runner, report });
  endWorkersOnSignal();
  // A global set-up may start a server. The workers load this by themselves.
  const serversHook = orders.env[RUN_HOOK_ENV];
  if (serversHook) createRequire(import.meta.url)(serversHook);
}

/** Gives the module to run in place of Vitest's program, unless that is to run no tests. */
export function prepareVitest(orders: Orders, program: string): string | undefined {
  if (!runsTests('vitest', process.argv.slice(2))) return undefined;
  process.argv.push(...argumentsFor(orders, 'vitest', process.argv.splice(2)));
  launch(orders, 'vitest', program);
  return path.join(orders.dist, 'vitest-driver.js');
}

export function prepareJest(orders: Orders, coreFile: string, tookArguments: boolean): void {
  if (!tookArguments && orders.args.length > 0 && orders.runners.includes('jest'))
    refuse(
      orders,
      'the script starts Jest through its API, which takes no arguments. Leave out -- and what follows it.',
    );
  launch(orders, 'jest', coreFile);
}
