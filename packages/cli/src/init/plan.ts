import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UsageError } from '@loopguard/core';
import { findConfigFile, findInheritedViteConfig } from '../project/config-file';
import { displayPath, type Project } from '../project/project';
import type { Runner } from '../project/runners';
import type { Advice } from './edit';
import { applyInsertions } from './insertions';
import { editJestConfig, jestLines, newJestConfig } from './jest-edit';
import { parseSource, UnsafeEdit } from './syntax';
import { editVitestConfig, NEW_VITEST_CONFIG, VITEST_LINES } from './vitest-edit';

export interface Change {
  /** Absent for a new file. */
  before?: string;
  after: string;
  /** Latin-1 stands for any legacy code page: it gives every byte back as it was. */
  encoding: 'utf8' | 'latin1';
}

export interface Plan {
  file: string;
  change?: Change;
  advice: Advice[];
}

function byHand(runner: Runner, file: string, reason: string): Plan {
  const where = runner === 'jest' ? ' (with projects, the first line goes into each project)' : '';
  const intro = `Cannot edit ${displayPath(file)} safely, because ${reason}. Add these lines, keeping the items that the lists have${where}:`;
  const lines = runner === 'vitest' ? VITEST_LINES : jestLines(file.endsWith('.json'));
  return { file, advice: [{ intro, lines }] };
}

/** What to do with a config file that has these bytes. */
export function planEdit(runner: Runner, file: string, bytes: Buffer): Plan {
  if (bytes.includes(0)) return byHand(runner, file, 'it is not UTF-8 text');
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const before = bytes.toString(encoding);
  try {
    const source = parseSource(before, file);
    const { insertions, advice = [] } =
      runner === 'vitest'
        ? editVitestConfig(source)
        : editJestConfig(source, path.basename(file) === 'package.json');
    if (insertions.length === 0) return { file, advice };
    const after = applyInsertions(before, insertions);
    try {
      parseSource(after, file);
    } catch {
      throw new UnsafeEdit('the addition would not fit its layout');
    }
    return { file, change: { before, after, encoding }, advice };
  } catch (error) {
    if (error instanceof UnsafeEdit) return byHand(runner, file, error.message);
    throw error;
  }
}

function planNewConfig({ dir, manifest }: Project, runner: Runner): Plan {
  const esm = manifest.type === 'module';
  const language = fs.existsSync(path.join(dir, 'tsconfig.json')) ? 'ts' : 'js';
  const name = runner === 'jest' ? 'jest.config.js' : `vitest.config.${esm ? '' : 'm'}${language}`;
  const after = runner === 'jest' ? newJestConfig(esm) : NEW_VITEST_CONFIG;
  return { file: path.join(dir, name), change: { after, encoding: 'utf8' }, advice: [] };
}

function readBytes(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(file)}: ${messageOf(error)}`);
  }
}

export function planSetup(project: Project, runner: Runner): Plan {
  const file = findConfigFile(project, runner);
  if (file) return planEdit(runner, file, readBytes(file));

  // A new config would hide the inherited one, and an edit of that one would reach other packages.
  const inherited = runner === 'vitest' && findInheritedViteConfig(project);
  if (!inherited) return planNewConfig(project, runner);
  const plan = planEdit(runner, inherited, readBytes(inherited));
  return plan.change ? byHand(runner, inherited, 'it is outside this package') : plan;
}

/** Whether `init` would have nothing to do or to advise. */
export function isSetUp(project: Project, runner: Runner): boolean {
  try {
    const { change, advice } = planSetup(project, runner);
    return !change && advice.length === 0;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
