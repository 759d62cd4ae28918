// `init --recommended`. A loopguard config makes its folder the root, from which the baseline and the globs are read.
import fs from 'node:fs';
import path from 'node:path';
import { baselineFileOf, findConfigFile, loadOptions } from '@loopguard/core';
import { readFile } from '@loopguard/report';
import { displayPath, isWithin, type Project } from '../project/project';
import type { Advice } from './edit';
import { planOfEdit, type Plan } from './plan';
import { addQueryRule, notCoveredBy, queryRule } from './query-rule';
import { foldersBelow } from '../project/folders';
import { runnerRootOf } from './runner-root';
import { sqliteApisOf } from './sqlite-drivers';
import { UnsafeEdit } from './syntax';
import type { Target } from './targets';

const RECOMMENDED = { only: 'app', stallMs: 100, hangMs: 30_000 };
const INLINE_OPTIONS = /\bloopguard\w*\(\s*[^\s)]|\bloopguard["']?\s*:\s*\{/;

const styleOf = (file: string) =>
  file.endsWith('.json') ? { json: true, quote: '"' } : { json: false, quote: "'" };

/** A line for each option that is not taken, and one for the rule that allows quick calls of these `apis`. */
function linesFor(file: string, taken: string[], apis: string[]): string[] {
  const style = styleOf(file);
  const values = Object.entries(RECOMMENDED)
    .filter(([key]) => !taken.includes(key))
    .map(([key, value]) => [key, JSON.stringify(value)]);
  if (apis.length > 0) values.push(['allow', `[${queryRule(apis, style)}]`]);
  return values.map(([key, value]) => `${style.json ? `"${key}"` : key}: ${value}`);
}

/** Options that are set stay as they are, and the others would fail tests that pass today. So the owner adds them. */
function adviceFor(file: string, taken: string[], apis: string[]): Advice[] {
  const lines = linesFor(file, taken, apis).map((line) => `${line},`);
  const keeping = apis.length > 0 ? ', keeping the rules that allow has' : '';
  const intro = `${displayPath(file)} holds loopguard's options. The recommended ones to add${keeping}:`;
  return lines.length > 0 ? [{ intro, lines, optional: true }] : [];
}

/** The rule for queries fails nothing that passes today, so it goes into the file where that is safe. */
function planExisting(file: string, apis: string[]): Plan {
  const options = loadOptions({ projectRoot: path.dirname(file) }).layers.map((layer) => layer.options);
  const taken = options.flatMap(Object.keys);
  const missing = notCoveredBy(
    options.flatMap(({ allow }) => allow ?? []),
    apis,
  );
  if (missing.length === 0) return { file, advice: adviceFor(file, taken, []) };
  try {
    return planOfEdit(file, fs.readFileSync(file), (source) => ({
      insertions: addQueryRule(source, file, missing),
      advice: adviceFor(file, taken, []),
    }));
  } catch (error) {
    if (error instanceof UnsafeEdit) return { file, advice: adviceFor(file, taken, missing) };
    throw error;
  }
}

function planConfig(dir: string, apis: string[]): Plan {
  const existing = findConfigFile(dir);
  if (existing) return planExisting(existing, apis);
  const file = path.join(dir, 'loopguard.config.json');
  const after = `{\n  ${linesFor(file, [], apis).join(',\n  ')}\n}\n`;
  return { file, change: { after, encoding: 'utf8' }, advice: [] };
}

/** One config at the top, as a rule. A folder with a baseline gets its own, so that it stays the root. */
export function planRecommended(project: Project, targets: Target[]): Plan[] {
  const apis = sqliteApisOf(project.dir);
  const planFolder = (dir: string) => planConfig(dir, apis);
  const hasBaseline = (dir: string) => fs.existsSync(baselineFileOf(dir) || '');
  const kept = foldersBelow(project.dir).filter((dir) => hasBaseline(dir) && !findConfigFile(dir));

  function planFor(target: Target): Plan {
    const root = runnerRootOf(target);
    const from = root ?? target.dir;
    if (findConfigFile(from) || kept.includes(from)) return planFolder(from);
    // Paths among the options in a runner's config are relative to the root too.
    if (INLINE_OPTIONS.test(readFile(target.file)))
      return root ? planFolder(root) : { file: target.file!, advice: adviceFor(target.file!, [], apis) };
    return planFolder(isWithin(project.dir, from) ? project.dir : from);
  }

  const plans = targets.length > 0 ? targets.map(planFor) : [planFolder(project.dir)];
  const moved = kept.filter((dir) =>
    plans.some(
      ({ file, change }) => change && change.before === undefined && isWithin(path.dirname(file), dir),
    ),
  );
  // Configs in subfolders come first, so that declining one can stop the config above it.
  const all = [...moved.toReversed().map(planFolder), ...plans];
  return [...new Map(all.map((plan) => [plan.file, plan])).values()];
}
