import { runBaseline } from './commands/baseline';
import { runInit } from './commands/init';
import { runReport } from './commands/report';
import { runRun } from './commands/run';
import { runScan } from './commands/scan';

export interface Input {
  /** The options that take a value. */
  values: Record<string, string | undefined>;
  flags: Set<string>;
  /** Files, or what follows `--`. */
  rest: string[];
}

export interface Option {
  /** The placeholder of its value. A flag has none. */
  value?: string;
  short?: string;
  help: string;
}

export interface Command {
  summary: string;
  takes?: 'files' | 'runner args' | 'a command';
  options: Record<string, Option>;
  exitCodes: string;
  /** Gives the exit code. */
  run(input: Input): number | Promise<number>;
}

const all = { help: 'List every site, those in test code too' };
const json = { value: 'FILE', help: 'Also write the report to this file' };
const runner = { value: 'NAME', help: 'vitest or jest, for a project that has both' };
const script = { value: 'NAME', help: 'The script that runs the tests, if it is not test' };

export const COMMANDS: Record<string, Command> = {
  scan: {
    summary: 'Run the tests under the guard and list what blocks, changing no file',
    takes: 'runner args',
    options: { all, json, runner, script },
    exitCodes: '0 clean, 1 findings, 2 could not run, not guarded, or tests failed by themselves',
    run: ({ values, flags, rest }) => runScan(rest, { ...values, all: flags.has('all') }),
  },
  init: {
    summary: "Show the edit that adds the guard to the runner's config, then make it",
    options: {
      recommended: { help: 'Also write a loopguard config with the recommended options' },
      yes: { short: 'y', help: 'Do not ask' },
      runner,
      script,
    },
    exitCodes: '0 set up, 2 declined or lines are left to add',
    run: ({ values, flags }) =>
      runInit({ ...values, yes: flags.has('yes'), recommended: flags.has('recommended') }),
  },
  baseline: {
    summary: "Add today's findings to the baseline, so that only new ones fail",
    takes: 'runner args',
    options: {
      prune: { help: 'Only remove entries: those that are shown to be stale' },
      narrow: { help: 'Add the call, the caller and the time to entries that lack them' },
      runner,
      script,
    },
    exitCodes: '0 done, 2 refused',
    run: ({ values, flags, rest }) =>
      runBaseline(rest, { ...values, prune: flags.has('prune'), narrow: flags.has('narrow') }),
  },
  run: {
    summary: 'Run any command, and fail on what its Node processes block while they serve requests',
    takes: 'a command',
    options: {
      baseline: { help: 'Add the findings to the baseline instead of failing on them' },
      all: { help: 'List every site' },
      json,
    },
    exitCodes: "0 clean, 1 findings, 2 no request seen or could not watch, or the command's own if it failed",
    run: ({ values, flags, rest }) =>
      runRun(rest, { ...values, all: flags.has('all'), baseline: flags.has('baseline') }),
  },
  report: {
    summary: 'Merge the reports of runs or shards, compare and render them',
    takes: 'files',
    options: {
      all,
      against: { value: 'FILE', help: 'List the sites that are new or fixed since this report' },
      format: { value: 'NAME', help: 'text (default), json, markdown, sarif, github or html' },
      out: { value: 'FILE', help: 'Write to this file instead of standard output' },
    },
    exitCodes: '0 done, 1 a new site under --against, 2 bad input',
    run: ({ values, flags, rest }) => runReport(rest, { ...values, all: flags.has('all') }),
  },
};
