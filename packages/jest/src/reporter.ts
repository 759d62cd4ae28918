import fs from 'node:fs';
import { checkSetup, COLLECT_ENV, exitAfterHang, messageOf, UsageError } from '@loopguard/core';
import type { FileRecord } from '@loopguard/core';
import { claimRun, prepareEnding, type Ending } from '@loopguard/report';
import { gapsOf, hasBailed, pairUp } from './outcomes';
import { openRecords } from './records';
import type { FileResult, GlobalConfig, ProjectConfig, RunResult } from './reporter-types';
import { isJestSetupFile } from './wrong-key';

if (isJestSetupFile())
  throw new UsageError("'loopguard/jest/reporter' is no set-up file. Write: preset: 'loopguard'");

function mustLiveOn(config: GlobalConfig, project: ProjectConfig): boolean {
  const tearsDown = config.globalTeardown ?? project.globalTeardown;
  return Boolean(config.watch || config.watchAll || tearsDown || process.env[COLLECT_ENV]);
}

/**
 * Ends the process on a bad option, as Jest does on `bail`: an error thrown from here would only fail one file.
 * Where the process must live on, each test file fails with the same message instead.
 */
function stopOnBadSetup(config: GlobalConfig, project: ProjectConfig): void {
  if (mustLiveOn(config, project)) return;
  try {
    checkSetup({
      projectRoot: project.rootDir,
      topRoot: config.rootDir,
      inline: project.testEnvironmentOptions.loopguard,
      inlineSource: 'testEnvironmentOptions.loopguard',
    });
  } catch (error) {
    // Jest's default reporter holds back what goes through process.stderr.
    fs.writeSync(2, `${messageOf(error)}\n`);
    process.exit(1);
  }
}

/** Prints the run summary and writes LOOPGUARD_REPORT. In watch mode, Jest makes a new one for each run. */
export default class LoopguardReporter {
  readonly #config: GlobalConfig;
  readonly #end = prepareEnding();
  readonly #checked = new Set<ProjectConfig>();
  #closeRecords: (() => FileRecord[]) | undefined;
  #ending: Ending = { text: '', failed: false };

  constructor(config: GlobalConfig) {
    this.#config = config;
  }

  onRunStart(run: RunResult): void {
    if (!claimRun(run)) return;
    try {
      this.#closeRecords = openRecords(this.#config.rootDir);
    } catch (error) {
      // The tests need no folder to be guarded, so the run fails only if somebody waits for its report.
      const text = `\n${messageOf(error)}\nFindings still fail tests, but this run has no summary and no report.\n`;
      this.#ending = { text, failed: Boolean(process.env.LOOPGUARD_REPORT) };
    }
  }

  /** The first hook that is told of a project. */
  onTestFileStart({ context: { config: project } }: { context: { config: ProjectConfig } }): void {
    if (!this.#checked.has(project)) stopOnBadSetup(this.#config, project);
    this.#checked.add(project);
  }

  async onTestFileResult(
    { context }: { context: { config: ProjectConfig } },
    result: FileResult,
  ): Promise<void> {
    if (result.testExecError && !mustLiveOn(this.#config, context.config)) await exitAfterHang();
  }

  onRunComplete(_contexts: unknown, run: RunResult): void {
    const records = this.#closeRecords?.();
    // With `bail`, Jest may call this once for each file that was still running.
    this.#closeRecords = undefined;
    if (!records) return;
    const { rootDir, shard } = this.#config;
    this.#ending = this.#end({
      runner: 'jest',
      root: rootDir,
      shard: shard && { index: shard.shardIndex, count: shard.shardCount },
      errors: run.runExecError ? 1 : 0,
      gaps: gapsOf(this.#config, run),
      files: pairUp(run.testResults, records),
    });
    if (run.runExecError || hasBailed(this.#config, run)) this.#print();
  }

  /** The one hook that follows Jest's own summary. A run that stops early does not reach it. */
  getLastError(): Error | undefined {
    this.#print();
    return this.#ending.failed ? new Error('loopguard could not write its report') : undefined;
  }

  #print(): void {
    if (this.#ending.text) process.stderr.write(this.#ending.text);
    this.#ending.text = '';
  }
}
