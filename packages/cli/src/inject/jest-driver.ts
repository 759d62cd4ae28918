// The process in which a project's Jest runs with the guard: jest-driver JEST_DIR SCRATCH_DIR ARGS...
// Jest's options replace a config's lists instead of adding to them, and do so in every project alike.
// So the guard joins each project's config after Jest has resolved it, presets included.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config } from '@jest/types';
import { endWorkersOnSignal } from './signals';

interface Configs {
  globalConfig: Config.GlobalConfig;
  configs: Config.ProjectConfig[];
}

const dist = import.meta.dirname;
const own = (name: string) => path.join(dist, name);
const [jestDir, scratchDir, ...args] = process.argv.slice(2) as [string, string, ...string[]];

function guardProject(config: Config.ProjectConfig): Config.ProjectConfig {
  const cachesInProject = [config.rootDir, config.cwd].some((dir) =>
    config.cacheDirectory.startsWith(dir + path.sep),
  );
  return Object.freeze({
    ...config,
    setupFiles: [own('preload.cjs'), ...config.setupFiles],
    setupFilesAfterEnv: [own('jest-setup.cjs'), ...config.setupFilesAfterEnv],
    transformIgnorePatterns: [...config.transformIgnorePatterns, `^${dist.replace(/[^\w/]/g, '\\$&')}`],
    cacheDirectory: cachesInProject ? path.join(scratchDir, 'cache') : config.cacheDirectory,
  });
}

/** Turns off whatever writes a file or waits for a key. */
function guardRun(config: Config.GlobalConfig): Config.GlobalConfig {
  const reporters = ['default', own('jest-reporter.cjs'), own('jest-observer.cjs')];
  return Object.freeze({
    ...config,
    reporters: reporters.map((reporter): Config.ReporterConfig => [reporter, {}]),
    collectCoverage: false,
    json: false,
    notify: false,
    outputFile: undefined,
    testResultsProcessor: undefined,
    updateSnapshot: 'none',
    watch: false,
    watchAll: false,
  });
}

const bin = path.join(jestDir, 'bin', 'jest.js');
const requireInJest = createRequire(bin);
const requireInCore = createRequire(requireInJest.resolve('@jest/core'));

process.argv.splice(1, Infinity, bin, ...args);
process.env.NODE_ENV ??= 'test';
endWorkersOnSignal();

const jestConfig = requireInCore('jest-config') as { readConfigs: (...args: unknown[]) => Promise<Configs> };
const { readConfigs } = jestConfig;
jestConfig.readConfigs = async (...args) => {
  const read = await readConfigs(...args);
  return { ...read, globalConfig: guardRun(read.globalConfig), configs: read.configs.map(guardProject) };
};
void (requireInJest(jestDir) as { run(): Promise<void> }).run();
