// Which files look like tests. A runner tells only of those that it ran.
import { isNamedLikeTest } from '@loopguard/core';
import { relativePath } from '../../model/paths';
import type { Report } from '../../model/types';
import { resolvedTestFiles } from '../baselines-of';
import { BUILT, SOURCE, textOf } from './project-files';

const SAMPLE = /(^|\/)_*(fixtures?|templates?)_*\//;
const DECLARES_TESTS = /^\s*(describe|it|test)(\.\w+)*[(`]|import\.meta\.vitest/m;
const OTHER_TOOL = /['"](@playwright\/|(node|bun):test['"]|(ava|tape?|uvu|mocha)['"])|\b(cy|Deno)\.\w+\(/;

/** Without what was built, and without the sample projects that tests work on. */
export const ownFiles = (top: string, files: string[]): string[] =>
  files.filter((file) => ![BUILT, SAMPLE].some((kind) => kind.test(relativePath(top, file))));

export function mayBeForRunner(file: string): boolean {
  const text = textOf(file);
  return DECLARES_TESTS.test(text) && !OTHER_TOOL.test(text);
}

/** Filters may leave nothing out, as in `jest unit && jest e2e`. That can be told where tests have the usual names. */
export function ranEveryTestFile(report: Report, top: string, files: string[]): boolean {
  const ran = new Set(resolvedTestFiles(report).map(({ file }) => file));
  const hasTestName = (file: string) => isNamedLikeTest(relativePath(top, file));
  const isTest = (file: string) =>
    hasTestName(file) ? !OTHER_TOOL.test(textOf(file)) : mayBeForRunner(file);
  return (
    [...ran].every(hasTestName) &&
    !ownFiles(top, files).some((file) => !ran.has(file) && SOURCE.test(file) && isTest(file))
  );
}
