// What the plugin adds to one Vitest project.
import {
  checkSetup,
  CODE_CACHE_ENV,
  COLLECT_ENV,
  hostWatchdog,
  ownRequire,
  parseAhead,
  REPORT_ENV,
  shareTempFolder,
  slashed,
} from '@loopguard/core';
import type { InlineOptions } from '@loopguard/core';
import type { TestProject, Vitest } from 'vitest/node';
import { INLINE_SOURCE, PROVIDED_KEY, setupFileBeside, type Provided } from './provided';

const preload = ownRequire.resolve('./vitest-preload.cjs');
const setupFile = setupFileBeside(preload);
const given = new WeakMap<TestProject, InlineOptions>();

/** Vitest 3 keeps a pool's arguments in the root's `poolOptions`, and later versions in each project. */
function addPreload({ config, vitest }: TestProject): void {
  type Holder = { execArgv?: string[]; poolOptions?: Record<string, Holder | undefined> };
  const add = (holder: Holder) => {
    if (!holder.execArgv?.includes(preload))
      holder.execArgv = [...(holder.execArgv ?? []), '--require', preload];
  };
  if (!vitest.version.startsWith('3.')) return add(config);
  const pools = ((vitest.config as Holder).poolOptions ??= {});
  for (const pool of ['forks', 'threads', 'vmForks', 'vmThreads']) add((pools[pool] ??= {}));
}

function offerCodeCache(): void {
  try {
    if (!process.env[CODE_CACHE_ENV]) shareTempFolder(CODE_CACHE_ENV);
  } catch {
    // With no temporary folder, each worker compiles for itself.
  }
}

function rerunOnChange({ config, vite }: Vitest, files: string[]): void {
  const globs = files.map((file) => slashed(file).replace(/[()[\]{}*?!+@|]/g, '\\$&'));
  config.forceRerunTriggers = [...new Set([...config.forceRerunTriggers, ...globs])];
  vite.watcher.add(files);
}

/** A project can have the plugin twice, its own and the root's. Later wins, and lists add up. */
function merge(earlier: InlineOptions = {}, later: InlineOptions = {}): InlineOptions {
  const lists = (['allow', 'deny', 'include', 'testFiles', 'extends'] as const)
    .filter((key) => earlier[key] && later[key])
    .map((key) => [key, [...new Set([earlier[key], later[key]].flat())]] as const);
  return { ...earlier, ...later, ...Object.fromEntries(lists) };
}

/** A report can also be written later, by `--merge-reports` from what the blob reporter stores. */
function mayBeReported({ config }: Vitest): boolean {
  // Each is a name, a name with options, or an instance.
  const names = config.reporters
    .flat()
    .map((each) => String(typeof each === 'string' ? each : each.constructor?.name));
  return Boolean(process.env[REPORT_ENV] || config.shard) || names.some((name) => /blob/i.test(name));
}

export function guardProject(project: TestProject, options: InlineOptions | undefined): void {
  const { config, name, vitest } = project;
  if (config.browser.enabled) {
    const subject = name ? `project "${name}"` : 'this run';
    if (!given.has(project))
      vitest.logger.warn(`loopguard: ${subject} is not guarded: browser mode has no Node event loop.`);
    given.set(project, {});
    return;
  }
  const topRoot = vitest.config.root;
  const setup = { projectRoot: config.root, topRoot, inline: options, inlineSource: INLINE_SOURCE };
  const { optionFiles, knownFiles } = checkSetup(setup);
  rerunOnChange(vitest, optionFiles);
  // A command changes no file of the project, and so has no lasting cache.
  if (!process.env[COLLECT_ENV]) parseAhead(knownFiles);

  const provided: Provided = {
    topRoot,
    inline: merge(given.get(project), options),
    mayBeReported: mayBeReported(vitest),
  };
  given.set(project, provided.inline);
  (project.provide as (key: string, value: unknown) => void)(PROVIDED_KEY, provided);
  config.setupFiles = [setupFile, ...config.setupFiles.filter((file) => file !== setupFile)];
  addPreload(project);
  offerCodeCache();
  hostWatchdog({ isWatching: vitest.config.watch, cancel: () => vitest.cancelCurrentRun('test-failure') });
}
