import fs from 'node:fs';
import path from 'node:path';
import { foldersUpFrom, UsageError } from '@loopguard/core';
import type { Runner } from '@loopguard/report';
import { displayPath, findPackage, readManifest } from './project';

/** In Vitest's order of preference. */
const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

function existing(dir: string, name: string, extensions = EXTENSIONS): string[] {
  return extensions
    .map((ext) => path.join(dir, `${name}.config.${ext}`))
    .filter((file) => fs.existsSync(file));
}

export const viteConfigIn = (dir: string): string | undefined =>
  existing(dir, 'vitest')[0] ?? existing(dir, 'vite')[0];

/** The files in a folder that only this runner reads. A Vite config is not among them. */
export function ownConfigFiles(dir: string, runner: Runner): string[] {
  if (runner === 'vitest') return existing(dir, 'vitest');
  const files = existing(dir, 'jest', [...EXTENSIONS, 'json']);
  const { jest } = readManifest(dir);
  return jest ? [...files, path.resolve(dir, typeof jest === 'string' ? jest : 'package.json')] : files;
}

export interface ConfigPlace {
  /** Where a new config would go. */
  dir: string;
  file?: string;
}

/** Jest looks upward, as far as the first package.json. */
function findJestConfig(from: string): ConfigPlace {
  for (const dir of foldersUpFrom(from)) {
    const files = ownConfigFiles(dir, 'jest');
    if (files.length > 1)
      throw new UsageError(`Jest takes one config, and there are ${files.map(displayPath).join(' and ')}.`);
    if (files[0] || fs.existsSync(path.join(dir, 'package.json'))) return { dir, file: files[0] };
  }
  return { dir: from };
}

/** Before version 5, Vitest also looks in the folders above. */
function findVitestConfig(dir: string): ConfigPlace {
  const vitest = findPackage({ dir }, 'vitest');
  const looksUp = !vitest || parseInt(String(readManifest(vitest).version)) < 5;
  return { dir, file: (looksUp ? foldersUpFrom(dir) : [dir]).map(viteConfigIn).find(Boolean) };
}

/** The config that a runner reads when it is given a folder or a file. */
export function findConfig(runner: Runner, given: string): ConfigPlace {
  const isFile = fs.statSync(given, { throwIfNoEntry: false })?.isDirectory() !== true;
  if (isFile) return { dir: path.dirname(given), file: given };
  return runner === 'jest' ? findJestConfig(given) : findVitestConfig(given);
}
