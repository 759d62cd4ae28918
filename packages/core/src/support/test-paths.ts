// What a file's path says about whether it belongs to the tests. Paths are relative to the project, with forward slashes.
import { fileMatcher } from './globs';

const TEST_FILE = /[._-](test|spec)\.[cm]?[jt]sx?$|(^|\/)__tests__\//;
const UNMISTAKABLE_NAME = /\.(test|spec|e2e-spec)\.\w+$/;
const TEST_FOLDER =
  /(^|\/)(tests?|e2e|__(tests?|mocks|fixtures|specs?|snapshots)__|test[-_]?(utils?|helpers?|support|fixtures))\/|^specs?\//i;

/** One glob of the option `testFiles`. A glob that starts with `!` takes files out again. */
export interface TestFilesGlob {
  matches: (file: string) => boolean;
  isTest: boolean;
}

export const testFilesGlob = (glob: string, root: string): TestFilesGlob & { glob: string } => ({
  glob,
  matches: fileMatcher(glob.replace(/^!/, ''), root),
  isTest: !glob.startsWith('!'),
});

/** Whether a file is named like one that a runner takes tests from. An application's `api-spec.js` is too. */
export const isNamedLikeTest = (file: string): boolean => TEST_FILE.test(file);

/**
 * Whether a file is test code: a test, or a helper, mock or fixture of one. The last glob that matches decides.
 * Without one, a doubtful name such as `ab-test.js` counts as the application's, so that its calls are not hidden.
 */
export function isTestCodePath(file: string, testFiles: readonly TestFilesGlob[] = []): boolean {
  const chosen = testFiles.findLast(({ matches }) => matches(file));
  return chosen ? chosen.isTest : UNMISTAKABLE_NAME.test(file) || TEST_FOLDER.test(file);
}
