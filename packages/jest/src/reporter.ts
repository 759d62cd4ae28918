import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import {
  checkSetup,
  COLLECT_ENV,
  exitAfterHang,
  messageOf,
  RECORDS_ENV,
  shareTempFolder,
  TOP_ROOT_ENV,
  UsageError,
} from '@loopguard/core';
import type { FileRecord } from '@loopguard/core';
import { claimRun, prepareEnding } from '@loopguard/report';
import type { Ending, FileOutcome, RunOutcome, TestOutcome } from '@loopguard/report';
import { isJestSetupFile } from './wrong-key';

if (isJestSetupFile())
  throw new UsageError("'loopguard/jest/reporter' is no set-up file. Write: preset: 'loopguard'");

// The parts of Jest's types that 29 and 30 share, so that the published types need neither.
interface GlobalConfig {
  rootDir: string;
  bail: number;
  watch: boolean;
  watchAll: boolean;
  globalTeardown?: string;
  shard?: { shardIndex: number; shardCount: number };
  testNamePattern?: string;
  /** Jest 29. */
  testPathPattern?: string;
  /** Jest 30. */
  testPathPatterns?: { patterns: string[] };
  filter?: string;
  skipFilter?: boolean;
  onlyChanged?: boolean;
  onlyFailures?: boolean;
  findRelatedTests?: boolean;
  runTestsByPath?: boolean;
}

interface ProjectConfig {
  rootDir: string;
  globalTeardown?: string;
  testEnvironmentOptions: Record<string, unknown>;
}

interface FileResult {
  testFilePath: string;
  testExecError?: { stack?: string | null };
  testResults: { ancestorTitles: string[]; title: string; status: string; failureMessages: string[] }[];
}

interface RunResult {
  numFailedTests: number;
  numTotalTestSuites: number;
  wasInterrupted: boolean;
  runExecError?: unknown;
  testResults: FileResult[];
}

/** Opens the folder in which workers leave their records. The result reads them and removes the folder. */
function openRecords(rootDir: string): () => FileRecord[] {
  const { folder, remove } = shareTempFolder(RECORDS_ENV);
  process.env[TOP_ROOT_ENV] = rootDir;

  const read = (name: string) => {
    try {
      return [JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')) as FileRecord];
    } catch {
      // Its worker is still writing, or was killed. If the file has results, it shows as unguarded.
      return [];
    }
  };
  return () => {
    const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
    const records = names.filter((name) => name.endsWith('.json')).flatMap(read);
    delete process.env[TOP_ROOT_ENV];
    remove();
    return records;
  };
}

const isBlocking = (message: string) => /^\s*BlockingError\b/.test(stripVTControlCharacters(message));

function outcomeOfTest(test: FileResult['testResults'][number]): TestOutcome {
  const { status, failureMessages } = test;
  return {
    name: [...test.ancestorTitles, test.title].join(' > '),
    state: status === 'passed' || status === 'failed' ? status : 'skipped',
    onlyBlocked: status === 'failed' && failureMessages.length > 0 && failureMessages.every(isBlocking),
  };
}

/** A file that runs in several projects has several results, and each needs a record of its own. */
function pairUp(results: readonly FileResult[], records: readonly FileRecord[]): FileOutcome[] {
  const failures = (record: FileRecord) => record.tests.filter((test) => test.failed).length;
  const byFile = new Map<string, FileRecord[]>();
  for (const record of records.toSorted((a, b) => failures(b) - failures(a))) {
    byFile.set(record.testFile, [...(byFile.get(record.testFile) ?? []), record]);
  }
  const count = (tests: TestOutcome[], holds: (test: TestOutcome) => boolean) => tests.filter(holds).length;
  return results
    .map(({ testFilePath: file, testResults, testExecError }) => {
      const tests = testResults.filter((test) => test.status !== 'todo').map(outcomeOfTest);
      const blocked = count(tests, (test) => test.onlyBlocked);
      const errors = testExecError ? [{ blocking: isBlocking(testExecError.stack ?? '') }] : [];
      return { file, tests, errors, blocked, executed: count(tests, (test) => test.state !== 'skipped') };
    })
    .sort((a, b) => b.blocked - a.blocked || b.executed - a.executed)
    .map(({ file, tests, errors }) => ({ file, tests, errors, record: byFile.get(file)?.shift() }));
}

const hasBailed = (config: GlobalConfig, run: RunResult) =>
  config.bail > 0 && run.numFailedTests >= config.bail;

function gapsOf(config: GlobalConfig, run: RunResult): RunOutcome['gaps'] {
  // Some flags leave no trace in the config that reporters get.
  const hasFlag = (names: RegExp) => process.argv.some((arg) => names.test(arg.replace(/(?<=\w)-|=.*/g, '')));
  const cutShort = run.testResults.length < run.numTotalTestSuites;
  const bail = cutShort && hasBailed(config, run);
  return {
    filter: [
      config.testPathPattern,
      config.testPathPatterns?.patterns.length,
      config.filter && !config.skipFilter,
      config.onlyChanged,
      config.onlyFailures,
      config.findRelatedTests,
      config.runTestsByPath,
      hasFlag(/^--(testPathIgnorePatterns|modulePathIgnorePatterns|testMatch|testRegex|roots)$/i),
    ].some(Boolean),
    'name-pattern': Boolean(config.testNamePattern),
    'project-filter': hasFlag(/^--(select|ignore)?projects$/i),
    bail,
    interrupted: !bail && (cutShort || run.wasInterrupted),
  };
}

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
    if (claimRun(run)) this.#closeRecords = openRecords(this.#config.rootDir);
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
