import { unpackRecord, type PackedRecord } from '@loopguard/core';
import { claimRun, prepareEnding, testOutcome } from '@loopguard/report';
import type { FileOutcome, RunOutcome, TestOutcome } from '@loopguard/report';
import type {
  Reporter,
  TestCase,
  TestModule,
  TestRunEndReason,
  TestSpecification,
  Vitest,
} from 'vitest/node';

const isBlocking = (error: { name?: string } | undefined) => error?.name === 'BlockingError';

function outcomeOfTest(test: TestCase): TestOutcome {
  const { state, errors = [] } = test.result();
  return testOutcome([test.fullName], state, errors.map(isBlocking));
}

function outcomeOfFile(module: TestModule): FileOutcome {
  const meta = module.meta() as { loopguard?: PackedRecord; typecheck?: boolean };
  // Type tests are compiled and never run.
  const tests = meta.typecheck ? [] : [...module.children.allTests()];
  return {
    file: module.moduleId,
    record: meta.loopguard === undefined ? undefined : unpackRecord(meta.loopguard),
    tests: tests.filter((test) => test.options.mode !== 'todo').map(outcomeOfTest),
    errors: [module, ...module.children.allSuites()]
      .flatMap((suite) => suite.errors())
      .map((error) => ({ blocking: isBlocking(error) })),
  };
}

async function isFiltered(vitest: Vitest, planned: number): Promise<boolean> {
  // These two also narrow the glob that the run is compared with.
  if (process.argv.some((arg) => /^--(exclude|dir)(=|$)/.test(arg))) return true;
  const { shard, changed, related } = vitest.config;
  if (!shard) return planned < (await vitest.globTestSpecifications()).length;
  // Vitest 5 plans only this shard's files, so their number says nothing.
  return Boolean(changed || related || (vitest as { filenamePattern?: string[] }).filenamePattern?.length);
}

/** No flag of Vitest says that a run was complete. */
async function gapsOf(
  vitest: Vitest,
  planned: number,
  reason: TestRunEndReason,
): Promise<RunOutcome['gaps']> {
  const { config } = vitest;
  const stopped = reason === 'interrupted';
  const bailed = stopped && vitest.state.getCountOfFailedTests() >= (config.bail || Infinity);
  return {
    filter: await isFiltered(vitest, planned),
    'name-pattern': Boolean(config.testNamePattern),
    'project-filter': [config.project ?? []].flat().length > 0,
    bail: bailed,
    interrupted: stopped && !bailed,
  };
}

/** Prints the run summary and writes LOOPGUARD_REPORT. */
export class LoopguardReporter implements Reporter {
  private readonly end = prepareEnding();
  private vitest!: Vitest;
  private planned = 0;

  onInit(vitest: Vitest): void {
    this.vitest = vitest;
  }

  onTestRunStart(specifications: readonly TestSpecification[]): void {
    this.planned = specifications.length;
  }

  async onTestRunEnd(
    modules: readonly TestModule[],
    unhandled: readonly unknown[],
    reason: TestRunEndReason,
  ) {
    if (!claimRun(modules)) return;
    const { config, logger } = this.vitest;
    const { text, failed } = this.end({
      runner: 'vitest',
      root: config.root,
      shard: config.shard && { index: config.shard.index, count: config.shard.count },
      errors: unhandled.length,
      gaps: await gapsOf(this.vitest, this.planned, reason),
      files: modules.map(outcomeOfFile),
    });
    if (text) logger.error(text);
    if (failed) process.exitCode = 1;
  }
}
