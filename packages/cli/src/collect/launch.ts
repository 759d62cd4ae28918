// The two ways in which the tests can start: the runner alone, or the script that starts it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { foldersUpFrom, UsageError } from '@loopguard/core';
import { argsOf, RUNNER_NAMES, versionFault, type Runner, type Start } from '@loopguard/report';
import { keyIn } from '../inject/follow-children';
import { isInstalled, managerOf, scriptCall, scriptVariables } from '../project/package-manager';
import { findPackage, readManifest, type Project } from '../project/project';

export interface Launch {
  /** What runs, in the user's words. */
  label: string;
  /** Said before it starts. They hold no argument, since one may be a secret. */
  notes: string[];
  /** Node's arguments, or a package manager's. */
  args: string[];
  manager?: string;
  env: NodeJS.ProcessEnv;
  /** The starts of the runner that can be seen in what runs. */
  expectedStarts: number;
  /** The script may start the runner in a way that this launch does not. */
  partial: boolean;
  /** What to say if the user's arguments do not fit one start of the runner. See `Orders`. */
  ifWidened?: string;
}

/** The `jest` package only hands over to these, which may be newer. */
function jestVersion(dir: string): unknown {
  try {
    const cli = createRequire(path.join(dir, 'package.json')).resolve('jest-cli/package.json');
    return (createRequire(cli)('@jest/core/package.json') as { version: unknown }).version;
  } catch {
    return undefined;
  }
}

/** Starts the runner alone, with the variables and arguments of its command. */
export function launchRunner(project: Project, runner: Runner, start?: Start, leftOut?: string): Launch {
  const found = findPackage(project, runner);
  const name = RUNNER_NAMES[runner];
  if (!found)
    throw new UsageError(`${name} is not installed in ${project.dir}. Install its dependencies first.`);
  const dir = fs.realpathSync(found);
  const version = String((runner === 'jest' && jestVersion(dir)) || readManifest(dir).version);
  const fault = versionFault(runner, version);
  if (fault) throw new UsageError(fault);

  const search = keyIn(process.env, 'PATH');
  const tools = foldersUpFrom(project.dir).map((folder) => path.join(folder, 'node_modules', '.bin'));
  const program = path.join(dir, runner === 'jest' ? 'bin/jest.js' : 'vitest.mjs');
  return {
    label: name,
    notes: [
      `Running ${name} ${version} under the guard.`,
      ...(leftOut ? [`The rest of the script does not run, from ${leftOut} on.`] : []),
    ],
    args: [...(start?.nodeArgs ?? []), program, ...(start ? argsOf(start) : [])],
    env: {
      ...process.env,
      ...(start && scriptVariables(project, start.chain.at(-1)!.name)),
      [search]: [...tools, process.env[search]].join(path.delimiter),
      ...start?.env,
    },
    expectedStarts: 1,
    partial: leftOut !== undefined,
  };
}

/** Has the project's package manager run a script. */
export function launchScript(project: Project, name: string, reason: string): Launch {
  const manager = managerOf(project);
  const label = scriptCall(project, name);
  if (!isInstalled(manager)) {
    const line = manager === 'yarn' ? 'corepack enable' : `npm install --global ${manager}`;
    throw new UsageError(
      `no test ran, since only ${label} gives them their environment, and ${manager} is not on the PATH: ${line}`,
    );
  }
  return {
    label,
    notes: [`Running ${label} itself under the guard, with all its commands: ${reason}.`],
    args: ['run', name],
    manager,
    env: process.env,
    expectedStarts: 0,
    partial: false,
  };
}
