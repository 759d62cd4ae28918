// Tests that did not run, though they may read the same baseline.
import fs from 'node:fs';
import path from 'node:path';
import { findConfigFile, foldersUpFrom, isNamedLikeTest } from '@loopguard/core';
import { relativePath } from '../../model/paths';
import type { Report, Run } from '../../model/types';
import { RUNNER_NAMES, type Runner } from '../../script';
import { resolvedTestFiles } from '../baselines-of';
import { isInside, textOf } from './project-files';
import { suitesIn } from './scripts';
import { mayBeForRunner, ownFiles } from './test-like';

const DEFAULT_CONFIG = /^(jest|vitest)\.config\.\w+$/;

export interface Scope {
  /** The folder that holds everything that may read the baseline, and the files in it. */
  top: string;
  files: string[];
  /** The roots of the tests that read it in this run. */
  roots: string[];
}

export const packageOf = (folder: string): string =>
  foldersUpFrom(folder).find((each) => fs.existsSync(path.join(each, 'package.json'))) ?? folder;

function isRunnerConfig(file: string): boolean {
  const name = path.basename(file);
  if (
    !/(^|[._-])(jest|vitest|vite)[._-]/.test(name) ||
    /^tsconfig|\.d\.ts$/.test(name) ||
    isNamedLikeTest(name)
  )
    return false;
  if (DEFAULT_CONFIG.test(name)) return true;
  if (name.startsWith('vite.config.')) return false;
  if (/vite[._-]/.test(name)) return /\btest\s*:/.test(textOf(file));
  return (
    /config/.test(name) ||
    /\b(test(Match|Regex|Environment)|rootDir|roots|preset|(define|merge)(Config|Project))\b|\btest\s*:/.test(
      textOf(file),
    )
  );
}

/** Another package reads this baseline through the same config, or through one that may name it. */
function mayShare(folder: string, { top, roots }: Scope): boolean {
  if (!roots.some((root) => root === top || isInside(folder, root))) return true;
  try {
    const config = findConfigFile(folder);
    return (
      config !== undefined &&
      (roots.includes(path.dirname(config)) || /\b(baseline|extends)\b/.test(textOf(config)))
    );
  } catch {
    return true;
  }
}

/** For a package in which `runs` were made by its test script: what else it can run. */
function suitesOfPackage(
  folder: string,
  runs: Run[],
  configs: string[],
  show: (file: string) => string,
): string[] {
  const { runners, test = '', choicesInTest, otherScripts } = suitesIn(folder);
  const ran = new Set(runs.map(({ runner }) => runner));
  const isUsed = (file: string) => {
    const [name, home] = [path.basename(file), path.dirname(file)];
    if (test.includes(relativePath(folder, file))) return true;
    const runner = DEFAULT_CONFIG.exec(name)?.[1] as Runner | undefined;
    if (!runner || !ran.has(runner)) return false;
    const hadTests = resolvedTestFiles({ runs }).some((each) => isInside(each.file, home));
    return home === folder
      ? choicesInTest(runner).some((text) => !/(^| )(-c|--config)\b/.test(text))
      : hadTests;
  };
  // A config that a used one names is its base or one of its projects.
  const usedText = configs.filter(isUsed).map(textOf).join('\n');
  const isPart = (file: string) =>
    !DEFAULT_CONFIG.test(path.basename(file)) && usedText.includes(`/${path.parse(file).name}`);
  return [
    ...runners.filter((runner) => !ran.has(runner)).map((runner) => `${RUNNER_NAMES[runner]} did not run`),
    ...otherScripts.map((script) => `the script ${script} may run other tests`),
    ...configs
      .filter((file) => !isUsed(file) && !isPart(file))
      .map((file) => `${show(file)} may have other tests`),
  ];
}

/** Why other tests than those of the report may reach an entry. `dir` is the package whose test script ran. */
export function otherSuites(report: Report, dir: string, scope: Scope): string[] {
  const show = (file: string) => relativePath(dir, file);
  const files = ownFiles(scope.top, scope.files);
  const packages = new Set([
    dir,
    ...files.filter((file) => path.basename(file) === 'package.json').map((file) => path.dirname(file)),
  ]);
  const homeOf = (folder: string) => foldersUpFrom(folder).find((each) => packages.has(each)) ?? scope.top;
  const within = (kind: string[], folder: string) =>
    kind.filter((file) => homeOf(path.dirname(file)) === folder);
  const configs = files.filter(isRunnerConfig);
  const ran = new Set(resolvedTestFiles(report).map(({ file }) => file));
  const notRun = files.filter((file) => isNamedLikeTest(relativePath(scope.top, file)) && !ran.has(file));
  const tested = new Set([...ran].map((file) => homeOf(path.dirname(file))));

  return [...new Set([...packages, scope.top])].flatMap((folder) => {
    const runs = report.runs.filter(({ root }) => homeOf(root) === folder);
    if (folder === dir || runs.length > 0) {
      const suites = suitesOfPackage(
        folder,
        folder === dir ? report.runs : runs,
        within(configs, folder),
        show,
      );
      // A suite may also be started from outside package.json, as by a CI job with a variable that the config reads.
      const leftOut = suites.length === 0 && within(notRun, folder).find(mayBeForRunner);
      return leftOut ? [`${show(leftOut)} did not run`] : suites;
    }
    const { hasStart, otherScripts } = suitesIn(folder);
    const hasSuite = hasStart || within(configs, folder).length + otherScripts.length > 0;
    const missed = within(notRun, folder).length > 0 || (hasSuite && !tested.has(folder));
    return missed && mayShare(folder, scope) ? [`tests of the package in ${show(folder)} did not run`] : [];
  });
}
