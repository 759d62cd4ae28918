// Jest's options replace a config's lists instead of adding to them, and do so in every project alike.
// So the guard joins each project's config after Jest has resolved it, presets included.
import path from 'node:path';
import type { Config } from '@jest/types';
import type { Orders } from './orders';

interface Configs {
  globalConfig: Config.GlobalConfig;
  configs: Config.ProjectConfig[];
}

function guardProject(config: Config.ProjectConfig, { dist, scratch }: Orders): Config.ProjectConfig {
  const cachesInProject = [config.rootDir, config.cwd].some((dir) =>
    config.cacheDirectory.startsWith(dir + path.sep),
  );
  return Object.freeze({
    ...config,
    setupFiles: [path.join(dist, 'preload.cjs'), ...config.setupFiles],
    setupFilesAfterEnv: [path.join(dist, 'jest-setup.cjs'), ...config.setupFilesAfterEnv],
    transformIgnorePatterns: [...config.transformIgnorePatterns, `^${dist.replace(/[^\w/]/g, '\\$&')}`],
    cacheDirectory: cachesInProject ? path.join(scratch, 'cache') : config.cacheDirectory,
  });
}

/** Turns off whatever writes a file or waits for a key. */
function guardRun(config: Config.GlobalConfig, { dist }: Orders): Config.GlobalConfig {
  const reporters = ['default', path.join(dist, 'jest-reporter.cjs'), path.join(dist, 'jest-observer.cjs')];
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

export interface JestConfigPackage {
  readConfigs: (argv: Config.Argv, ...rest: unknown[]) => Promise<Configs>;
}

/** Jest's `readConfigs`, for a run with the guard. */
export async function readGuardedConfigs(
  orders: Orders,
  readConfigs: JestConfigPackage['readConfigs'],
  argv: Config.Argv,
  rest: unknown[],
): Promise<Configs> {
  const read = await readConfigs({ ...argv, watch: false, watchAll: false }, ...rest);
  return {
    ...read,
    globalConfig: guardRun(read.globalConfig, orders),
    configs: read.configs.map((config) => guardProject(config, orders)),
  };
}
