import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '@loopguard/core';
import { displayPath, findPackage, foldersUpFrom, readManifest, type Project } from './project';
import type { Runner } from './runners';
import { configArgument, readTestScript } from './test-script';

/** In Vitest's order of preference. */
const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

function existing(dir: string, name: string, extensions = EXTENSIONS): string[] {
  return extensions
    .map((ext) => path.join(dir, `${name}.config.${ext}`))
    .filter((file) => fs.existsSync(file));
}

export const viteConfigIn = (dir: string): string | undefined =>
  existing(dir, 'vitest')[0] ?? existing(dir, 'vite')[0];

/** The files that only this runner reads. A Vite config is not among them. */
export function ownConfigFiles({ dir, manifest }: Project, runner: Runner): string[] {
  if (runner === 'vitest') return existing(dir, 'vitest');
  const files = existing(dir, 'jest', [...EXTENSIONS, 'json']);
  const { jest } = manifest;
  return jest ? [...files, path.resolve(dir, typeof jest === 'string' ? jest : 'package.json')] : files;
}

/** The config that `npm test` makes the runner read. */
export function findConfigFile(project: Project, runner: Runner): string | undefined {
  const named = configArgument(readTestScript(project, runner)?.args ?? []);
  if (named !== undefined) return path.resolve(project.dir, named);
  if (runner === 'vitest') return viteConfigIn(project.dir);
  const files = ownConfigFiles(project, runner);
  if (files.length > 1) {
    throw new UsageError(`Jest takes one config, and there are ${files.map(displayPath).join(' and ')}.`);
  }
  return files[0];
}

/** Before version 5, Vitest also looks for a config in the folders above. */
export function findInheritedViteConfig(project: Project): string | undefined {
  const vitest = findPackage(project, 'vitest');
  if (vitest && parseInt(String(readManifest(vitest).version)) >= 5) return undefined;
  return foldersUpFrom(project.dir).map(viteConfigIn).find(Boolean);
}
