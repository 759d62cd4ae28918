// `init --recommended`. A loopguard config makes its folder the root, from which the baseline and the globs are read.
import fs from 'node:fs';
import path from 'node:path';
import { baselineFileOf, findConfigFile, loadOptions } from '@loopguard/core';
import { readFile } from '@loopguard/report';
import { displayPath, isWithin, type Project } from '../project/project';
import type { Plan } from './plan';
import { foldersBelow } from '../project/folders';
import { runnerRootOf } from './runner-root';
import type { Target } from './targets';

const RECOMMENDED = { only: 'app', stallMs: 100, hangMs: 30_000 };
const INLINE_OPTIONS = /\bloopguard\w*\(\s*[^\s)]|\bloopguard["']?\s*:\s*\{/;

/** The lines for a file that holds options already. Those that are set stay as they are. */
function planLines(file: string, taken: string[] = []): Plan {
  const lines = Object.entries(RECOMMENDED)
    .filter(([key]) => !taken.includes(key))
    .map(([key, value]) => `${file.endsWith('.json') ? `"${key}"` : key}: ${JSON.stringify(value)},`);
  const intro = `${displayPath(file)} holds loopguard's options, and is left as it is. The recommended ones to add:`;
  return { file, advice: lines.length > 0 ? [{ intro, lines, optional: true }] : [] };
}

function planFolder(dir: string): Plan {
  const existing = findConfigFile(dir);
  if (existing) {
    const { layers } = loadOptions({ projectRoot: dir });
    return planLines(
      existing,
      layers.flatMap(({ options }) => Object.keys(options)),
    );
  }
  const after = `${JSON.stringify(RECOMMENDED, null, 2)}\n`;
  return { file: path.join(dir, 'loopguard.config.json'), change: { after, encoding: 'utf8' }, advice: [] };
}

/** One config at the top, as a rule. A folder with a baseline gets its own, so that it stays the root. */
export function planRecommended(project: Project, targets: Target[]): Plan[] {
  const hasBaseline = (dir: string) => fs.existsSync(baselineFileOf(dir) || '');
  const kept = foldersBelow(project.dir).filter((dir) => hasBaseline(dir) && !findConfigFile(dir));

  function planFor(target: Target): Plan {
    const root = runnerRootOf(target);
    const from = root ?? target.dir;
    if (findConfigFile(from) || kept.includes(from)) return planFolder(from);
    // Paths among the options in a runner's config are relative to the root too.
    if (INLINE_OPTIONS.test(readFile(target.file))) return root ? planFolder(root) : planLines(target.file!);
    return planFolder(isWithin(project.dir, from) ? project.dir : from);
  }

  const plans = targets.length > 0 ? targets.map(planFor) : [planFolder(project.dir)];
  const moved = kept.filter((dir) =>
    plans.some(({ file, change }) => change && isWithin(path.dirname(file), dir)),
  );
  // Those below come first, so that declining one can stop the config above it.
  const all = [...moved.toReversed().map(planFolder), ...plans];
  return [...new Map(all.map((plan) => [plan.file, plan])).values()];
}
