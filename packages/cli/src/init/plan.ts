import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import type { Runner } from '@loopguard/report';
import { displayPath } from '../project/project';
import type { Advice, Edit } from './edit';
import { applyInsertions } from './insertions';
import { editJestConfig, jestLines, type JestUse } from './jest-edit';
import { parseSource, UnsafeEdit, type Source } from './syntax';
import { editVitestConfig, VITEST_LINES } from './vitest-edit';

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
  /** As in an edit. */
  projects?: string[];
}

export function byHand(runner: Runner, file: string, reason: string): Plan {
  const where = runner === 'jest' ? ' (with projects, the first line goes into each project)' : '';
  const intro = `Cannot edit ${displayPath(file)} safely, because ${reason}. Add these lines, keeping the items that the lists have${where}:`;
  const lines = runner === 'vitest' ? VITEST_LINES : jestLines(file.endsWith('.json'));
  return { file, advice: [{ intro, lines }] };
}

/** The plan that makes an edit in a file with these bytes. Throws `UnsafeEdit` where it has to be left to its owner. */
export function planOfEdit(file: string, bytes: Buffer, edit: (source: Source) => Edit): Plan {
  if (bytes.includes(0)) throw new UnsafeEdit('it is not UTF-8 text');
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  const before = bytes.toString(encoding);
  const { insertions, advice = [], projects } = edit(parseSource(before, file));
  const plan = { file, advice, ...(projects?.length && { projects }) };
  if (insertions.length === 0) return plan;
  const after = applyInsertions(before, insertions);
  try {
    parseSource(after, file);
  } catch {
    throw new UnsafeEdit('the addition would not fit its layout');
  }
  return { ...plan, change: { before, after, encoding } };
}

/** What to do with a runner's config file that has these bytes. */
export function planEdit(runner: Runner, file: string, bytes: Buffer, use: JestUse = {}): Plan {
  try {
    return planOfEdit(file, bytes, (source) =>
      runner === 'vitest'
        ? editVitestConfig(source)
        : editJestConfig(source, path.basename(file) === 'package.json', use),
    );
  } catch (error) {
    if (error instanceof UnsafeEdit) return byHand(runner, file, error.message);
    throw error;
  }
}
