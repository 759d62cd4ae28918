// The parts of Jest's types that 29 and 30 share, so that the published types need neither.

export interface GlobalConfig {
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

export interface ProjectConfig {
  rootDir: string;
  globalTeardown?: string;
  testEnvironmentOptions: Record<string, unknown>;
}

export interface FileResult {
  testFilePath: string;
  testExecError?: { stack?: string | null };
  testResults: { ancestorTitles: string[]; title: string; status: string; failureMessages: string[] }[];
}

export interface RunResult {
  numFailedTests: number;
  numTotalTestSuites: number;
  wasInterrupted: boolean;
  runExecError?: unknown;
  testResults: FileResult[];
}
