import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { foldersUpFrom, isRecord } from '@loopguard/core';
import { readFile, scriptsIn } from '@loopguard/report';
import { typed } from '../script/shell';
import { findUp, readManifest, type Project } from './project';

const MANAGERS = {
  pnpm: { lockfiles: ['pnpm-lock.yaml'], add: 'pnpm add -D' },
  yarn: { lockfiles: ['yarn.lock'], add: 'yarn add -D' },
  bun: { lockfiles: ['bun.lock', 'bun.lockb'], add: 'bun add -d' },
  npm: { lockfiles: ['package-lock.json', 'npm-shrinkwrap.json'], add: 'npm install --save-dev' },
};

export type Manager = keyof typeof MANAGERS;

const NAMES = Object.keys(MANAGERS) as Manager[];

/** Files through which a package manager gives scripts an environment, and the text that shows it. */
const SETTINGS = {
  '.pnp.cjs': /^/,
  '.env.yarn': /^/,
  '.yarnrc.yml': /^injectEnvironmentFiles/m,
  '.yarnrc': /^"?env\b|script-shell/m,
  '.npmrc': /^\s*(node[-_]options|script-shell|use-node-version)/m,
  'pnpm-workspace.yaml': /^(nodeOptions|scriptShell|useNodeVersion)/m,
};

export function isInstalled(manager: Manager): boolean {
  const endings = process.platform === 'win32' ? ['.cmd', '.exe', '.bat'] : [''];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .some((folder) => endings.some((ending) => fs.existsSync(path.join(folder, manager + ending))));
}

export function managerOf({ dir }: Project): Manager {
  for (const folder of foldersUpFrom(dir)) {
    const { packageManager } = readManifest(folder);
    const named = NAMES.find((name) => String(packageManager).startsWith(`${name}@`));
    const locked = NAMES.filter((name) =>
      MANAGERS[name].lockfiles.some((file) => fs.existsSync(path.join(folder, file))),
    );
    const found = named ?? locked.find(isInstalled) ?? locked[0];
    if (found) return found;
  }
  return 'npm';
}

/** How the user runs one of the project's scripts. */
export function scriptCall(project: Project, name = project.script): string {
  const manager = managerOf(project);
  return name === 'test' && manager !== 'bun' ? `${manager} test` : `${manager} run ${typed(name)}`;
}

export const installCommand = (project: Project, name: string): string =>
  `${MANAGERS[managerOf(project)].add} ${name}`;

export const usesPlugAndPlay = ({ dir }: Project): boolean => findUp(dir, '.pnp.cjs') !== undefined;

/** The name of a file through which the package manager changes a script's environment. */
export function findManagerSettings(project: Project): string | undefined {
  const { dir } = project;
  // Bun reads these by itself.
  const dotenv = fs.readdirSync(dir).find((name) => /^\.env(\.(test|local))*$/.test(name));
  if (dotenv && managerOf(project) === 'bun' && isInstalled('bun')) return dotenv;
  const holds = (file: string, text: RegExp) => fs.existsSync(file) && text.test(readFile(file));
  return Object.entries(SETTINGS).find(([name, text]) =>
    [...foldersUpFrom(dir), os.homedir()].some((folder) => holds(path.join(folder, name), text)),
  )?.[0];
}

function flatten(name: string, value: unknown): [string, string][] {
  if (isRecord(value))
    return Object.entries(value).flatMap(([key, inner]) => flatten(`${name}_${key}`, inner));
  return ['string', 'number', 'boolean'].includes(typeof value)
    ? [[name, value === false ? '' : String(value)]]
    : [];
}

/** The variables by which npm tells a script about itself and its package. */
export function scriptVariables({ dir, manifest }: Project, script: string): Record<string, string> {
  const { name, version, config, engines } = manifest;
  return Object.fromEntries([
    ...flatten('npm_package', { name, version, config, engines, json: path.join(dir, 'package.json') }),
    ...flatten('npm_lifecycle', { event: script, script: scriptsIn(dir)[script] }),
    ['npm_node_execpath', process.execPath],
    ['INIT_CWD', process.env.INIT_CWD ?? process.cwd()],
  ]);
}
