// `plugins: [loopguard()]`
import { ownRequire, UsageError, type InlineOptions } from '@loopguard/core';
import type { Plugin } from 'vitest/config';
import type { Reporter, TestProject, Vitest } from 'vitest/node';
import type { RootApi } from './global-setup';
import { guardProject } from './guard-project';
import { LoopguardReporter } from './reporter';
import { isBenchmark } from './worker-state';
import { noteCreated, noteUsed, refuseAsSetupFile } from './wrong-key';

refuseAsSetupFile();

const withOwnPlugin = new WeakSet<TestProject>();
const onlyBenchmarks = ({ projects }: Vitest) => projects.every(({ config }) => isBenchmark(config));
const hasOurs = (reporters: unknown[]) => reporters.some((reporter) => reporter instanceof LoopguardReporter);

/** Joins a run that has already started its reporters. */
async function addReporterLate(vitest: Vitest): Promise<void> {
  const { reporters } = vitest as unknown as { reporters: Reporter[] };
  if (hasOurs(reporters)) return;
  const reporter = new LoopguardReporter();
  reporters.push(reporter);
  reporter.onInit(vitest);
  const planned = new Set(vitest.state.getPaths());
  reporter.onTestRunStart(
    (await vitest.globTestSpecifications()).filter(({ moduleId }) => planned.has(moduleId)),
  );
}

/** Guards every test, and ends the run with a summary. */
export function loopguard(options?: InlineOptions): Plugin {
  noteCreated();
  const api: RootApi = {
    async guardOtherProjects(vitest) {
      if (onlyBenchmarks(vitest)) return;
      for (const project of vitest.projects) if (!withOwnPlugin.has(project)) guardProject(project, options);
      await addReporterLate(vitest);
    },
  };
  return {
    name: 'loopguard',
    api,
    config() {
      noteUsed();
      return { test: { globalSetup: [ownRequire.resolve('./vitest-global-setup.js')] } };
    },
    configureVitest({ project, vitest }) {
      if (onlyBenchmarks(vitest)) return;
      withOwnPlugin.add(project);
      guardProject(project, options);
      if (!hasOurs(vitest.config.reporters)) vitest.config.reporters.push(new LoopguardReporter());
    },
  };
}

// Vite takes a function in `plugins` for a plugin that does nothing.
Object.defineProperty(loopguard, 'config', {
  value() {
    noteUsed();
    throw new UsageError('the Vitest plugin must be called. Write: plugins: [loopguard()]');
  },
});

export default loopguard;
