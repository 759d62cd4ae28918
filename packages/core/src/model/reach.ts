// What a worker tells `scan` about one test file, so that it can say which of the source's calls no test made.
import type { RuleFields } from './public-types';

/** A call that ran, whether or not it was a finding. The file is absolute. */
export interface ReachedCall {
  api: string;
  file: string;
  line: number;
  column: number;
}

/** The options that say which source matters. Those of a runner's config are known only in its workers. */
export interface SourceOptions {
  root: string;
  allow: RuleFields[];
  deny: RuleFields[];
  include: string[];
  testFiles: string[];
}

export interface Reach extends SourceOptions {
  testFile: string;
  setupFiles: readonly string[];
  calls: ReachedCall[];
}
