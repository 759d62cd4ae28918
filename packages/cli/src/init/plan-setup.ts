// Plans the edits of all the configs that a test script uses.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UsageError } from '@loopguard/core';
import type { Runner } from '@loopguard/report';
import { findConfig } from '../project/config-file';
import { displayPath, findUp, isWithin, readManifest, type Project } from '../project/project';
import type { Advice } from './edit';
import { emptyJestConfig, jestLines } from './jest-edit';
import { byHand, planEdit, type Plan } from './plan';
import { expandFolders } from '../project/folders';
import { runnerRootOf } from './runner-root';
import { findTargets, type Target } from './targets';
import { NEW_VITEST_CONFIG } from './vitest-edit';

export interface Setup {
  targets: Target[];
  plans: Plan[];
  /** Why the script may stay unguarded after the plans. */
  doubts: Advice[];
}

function readBytes(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(file)}: ${messageOf(error)}`);
  }
}

function nameForNew({ runner, dir }: Target): { file: string; esm: boolean } {
  const manifest = findUp(dir, 'package.json');
  const esm = manifest !== undefined && readManifest(path.dirname(manifest)).type === 'module';
  const language = fs.existsSync(path.join(dir, 'tsconfig.json')) ? 'ts' : 'js';
  const name = runner === 'jest' ? 'jest.config.js' : `vitest.config.${esm ? '' : 'm'}${language}`;
  return { file: path.join(dir, name), esm };
}

/** Where several starts read one file, each edit builds on the one before. */
function planTarget(project: Project, target: Target, plans: Map<string, Plan>): Plan {
  const { runner, dir } = target;
  const { file, esm } = target.file ? { file: target.file, esm: false } : nameForNew(target);
  const earlier = plans.get(file);
  const fresh = runner === 'jest' ? emptyJestConfig(esm) : NEW_VITEST_CONFIG;
  const base = earlier?.change ?? (target.file ? undefined : { after: fresh, encoding: 'utf8' as const });
  const plan = planEdit(
    runner,
    file,
    base ? Buffer.from(base.after, base.encoding) : readBytes(file),
    target,
  );

  // A new config would hide one that Vitest inherits, and an edit of that one would reach other packages.
  if (plan.change && !isWithin(project.dir, file) && !isWithin(dir, file))
    return byHand(runner, file, 'it is outside this package');
  const advice = [...(earlier?.advice ?? []), ...plan.advice].filter(
    ({ intro }, at, all) => all.findIndex((each) => each.intro === intro) === at,
  );
  return { ...plan, advice, change: base ? { ...base, after: (plan.change ?? base).after } : plan.change };
}

export function planSetup(project: Project, runner: Runner): Setup {
  const { targets, doubts } = findTargets(project, runner);
  const plans = new Map<string, Plan>();
  const waiting = [...targets];
  for (const target of waiting) {
    const plan = planTarget(project, target, plans);
    plans.set(plan.file, plan);
    if (!plan.projects) continue;
    const root = runnerRootOf(target);
    if (root === undefined) {
      const intro = `Jest's projects inherit nothing. Make sure that each config behind ${plan.projects.join(', ')} has:`;
      doubts.push({ intro, lines: jestLines(false).slice(0, 1) });
      continue;
    }
    for (const place of plan.projects.flatMap((pattern) => expandFolders(root, pattern)))
      waiting.push({ runner, overrides: target.overrides, isProject: true, ...findConfig(runner, place) });
  }
  return { targets, plans: [...plans.values()], doubts };
}

/** Whether `init` would have nothing to change or to advise. */
export function isSetUp(project: Project, runner: Runner): boolean {
  try {
    const { plans } = planSetup(project, runner);
    return plans.length > 0 && plans.every(({ change, advice }) => !change && advice.length === 0);
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
