// What the options make of a file or a call that was read in the source, and so has no callers.
import type { BlockingRule } from '../catalogue/catalogue';
import type { SourceOptions } from '../model/reach';
import type { Frame } from '../stack/frame';
import { fileMatcher } from '../support/globs';
import { relativeTo } from '../support/paths';
import { isTestCodePath, testFilesGlob } from '../support/test-paths';
import { compileRule, decide, matchesOf } from './match';

/** Files are absolute. */
export interface SourceRules {
  /** It is no test code, and `include` does not leave it out. */
  isApplication(file: string): boolean;
  /** A rule with `route` or `underMs` allows only some runs of a call, so it does not count. */
  allows(rule: BlockingRule, at: { file: string; line: number; column: number }): boolean;
}

export function sourceRules({ root, allow, deny, include, testFiles }: SourceOptions): SourceRules {
  const rules = {
    allow: allow.map((rule) => compileRule(rule, root)),
    deny: deny.map((rule) => compileRule(rule, root)),
  };
  const isIncluded = include.length > 0 ? fileMatcher(include, root) : () => true;
  const testGlobs = testFiles.map((glob) => testFilesGlob(glob, root));
  return {
    isApplication(path) {
      const file = relativeTo(root, path);
      return isIncluded(file) && !isTestCodePath(file, testGlobs);
    },
    allows(rule, { file: path, line, column }) {
      const position = {
        script: { origin: 'project' as const, path, file: relativeTo(root, path) },
        line,
        column,
      };
      const frame: Frame = {
        ...position,
        original: position,
        url: path,
        name: '',
        waiting: false,
        topLevel: false,
      };
      return decide(matchesOf(rules, { rule, frames: [frame] }), { ms: Infinity }).allowed;
    },
  };
}
