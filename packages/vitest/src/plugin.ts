import path from 'node:path';
import { checkSetup, ownRequire, UsageError, type InlineOptions } from '@loopguard/core';
import type { Plugin } from 'vitest/config';
import type { TestProject, Vitest } from 'vitest/node';
import { PROVIDED_KEY, type Provided } from './provided';
import { LoopguardReporter } from './reporter';

const SOURCE = 'the options of the Vitest plugin';
const preload = ownRequire.resolve('./preload.cjs');
const setupFile = path.join(path.dirname(preload), 'vitest.js').replaceAll('\\', '/');

if (
  '__vitest_worker__' in globalThis &&
  (
    globalThis as { __vitest_worker__?: { config?: { setupFiles?: string[] } } }
  ).__vitest_worker__?.config?.setupFiles?.some((file) => /vitest-plugin\.c?js$/.test(file))
) {
  throw new UsageError(
    "'loopguard/vitest/plugin' is no set-up file. Write: test: { setupFiles: ['loopguard/vitest'] }",
  );
}

/** Vitest 3 keeps a pool's arguments in the root's `poolOptions`, and later versions in each project. */
function addPreload(project: TestProject, vitest: Vitest): void {
  type Holder = { execArgv?: string[]; poolOptions?: Record<string, Holder | undefined> };
  const add = (holder: Holder) => {
    if (!holder.execArgv?.includes(preload))
      holder.execArgv = [...(holder.execArgv ?? []), '--require', preload];
  };
  if (!vitest.version.startsWith('3.')) return add(project.config);
  const pools = ((vitest.config as Holder).poolOptions ??= {});
  for (const pool of ['forks', 'threads', 'vmForks', 'vmThreads']) add((pools[pool] ??= {}));
}

/** The options that each project has been given. A project's own plugin outranks the root's. */
const given = new WeakMap<TestProject, { options: InlineOptions | undefined; own: boolean }>();

function guardProject(
  project: TestProject,
  vitest: Vitest,
  options: InlineOptions | undefined,
  own: boolean,
): void {
  if (project.config.browser.enabled) {
    const name = project.name ? `project "${project.name}"` : 'this run';
    if (!given.has(project))
      vitest.logger.warn(`loopguard: ${name} is not guarded: browser mode has no Node event loop.`);
    given.set(project, { options, own });
    return;
  }
  const earlier = given.get(project);
  if (earlier && (options === undefined || (earlier.own && earlier.options && !own))) return;
  given.set(project, { options, own });

  const setup = {
    projectRoot: project.config.root,
    topRoot: vitest.config.root,
    inline: options,
    inlineSource: SOURCE,
  };
  const files = checkSetup(setup).map((file) => file.replaceAll('\\', '/'));
  const { forceRerunTriggers } = vitest.config;
  forceRerunTriggers.push(...files.filter((file) => !forceRerunTriggers.includes(file)));
  vitest.vite.watcher.add(files);

  const provided: Provided = { topRoot: vitest.config.root, inline: options };
  (project.provide as (key: string, value: unknown) => void)(PROVIDED_KEY, provided);
  project.config.setupFiles = [setupFile, ...project.config.setupFiles.filter((file) => file !== setupFile)];
  addPreload(project, vitest);
}

/** Guards every test, and ends the run with a summary. */
export function loopguard(options?: InlineOptions): Plugin {
  return {
    name: 'loopguard',
    configureVitest({ project, vitest }) {
      guardProject(project, vitest, options, true);
      const { reporters } = vitest.config;
      if (!reporters.some((reporter) => reporter instanceof LoopguardReporter))
        reporters.push(new LoopguardReporter());
    },
  };
}

export default loopguard;
