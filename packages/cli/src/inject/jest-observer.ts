import type { AggregatedResult, Test, TestResult } from '@jest/test-result';
import { sendEvent, sendFailure } from './events';

/** A Jest reporter that tells the command about progress and failures. */
export default class JestObserver {
  onRunStart({ numTotalTestSuites }: AggregatedResult): void {
    sendEvent({ type: 'start', files: numTotalTestSuites });
  }

  onTestFileResult({ path: file }: Test, { testExecError, testResults }: TestResult): void {
    if (testExecError)
      sendFailure({ runner: 'jest', file, message: testExecError.message || String(testExecError.stack) });
    for (const { status, ancestorTitles, title, failureMessages } of testResults) {
      if (status !== 'failed') continue;
      sendFailure({
        runner: 'jest',
        file,
        test: [...ancestorTitles, title].join(' > '),
        message: failureMessages[0] ?? '',
      });
    }
    sendEvent({ type: 'file' });
  }
}
