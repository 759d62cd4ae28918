// Jest's results, in the terms that both runners share.
import { stripVTControlCharacters } from 'node:util';
import type { FileRecord } from '@loopguard/core';
import { testOutcome, type FileOutcome, type RunOutcome, type TestOutcome } from '@loopguard/report';
import type { FileResult, GlobalConfig, RunResult } from './reporter-types';

const isBlocking = (message: string) => /^\s*BlockingError\b/.test(stripVTControlCharacters(message));

const outcomeOfTest = ({
  ancestorTitles,
  title,
  status,
  failureMessages,
}: FileResult['testResults'][number]) =>
  testOutcome([...ancestorTitles, title], status, failureMessages.map(isBlocking));

/** A file that runs in several projects has several results, and each needs a record of its own. */
export function pairUp(results: readonly FileResult[], records: readonly FileRecord[]): FileOutcome[] {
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

export const hasBailed = (config: GlobalConfig, run: RunResult) =>
  config.bail > 0 && run.numFailedTests >= config.bail;

export function gapsOf(config: GlobalConfig, run: RunResult): RunOutcome['gaps'] {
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
