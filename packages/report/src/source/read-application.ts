// Adds to a scan's report what the application's source says, and no test showed.
import {
  indexFile,
  pointAt,
  readSource,
  realPath,
  SHAPE_HINTS,
  sourceRules,
  type FileIndex,
  type IndexedCall,
  type Reach,
  type ReachedCall,
  type SourceOptions,
  type SourceRules,
} from '@loopguard/core';
import { resolvedTestFiles } from '../baseline/baselines-of';
import { packageOf } from '../baseline/evidence/other-suites';
import { createReport } from '../model/create-report';
import { relativePath } from '../model/paths';
import type { Report, Run, SourceCall, SourceRecord } from '../model/types';
import { applicationFiles, looksBuilt } from './application-files';
import { modulesOf } from './modules';
import { isInside } from '../baseline/evidence/project-files';
import { servingFiles } from './serving-files';

/** What one test file configures for itself says nothing of the application, so only what all have counts. */
function commonOptions(reaches: Reach[], root: string): SourceOptions {
  function common<Item>(listOf: (reach: Reach) => Item[]): Item[] {
    const [first = [], ...others] = reaches.map(listOf);
    const texts = others.map((list) => new Set(list.map((item) => JSON.stringify(item))));
    return first.filter((item) => texts.every((set) => set.has(JSON.stringify(item))));
  }
  return {
    root,
    allow: common(({ allow }) => allow),
    deny: common(({ deny }) => deny),
    include: common(({ include }) => include),
    testFiles: common(({ testFiles }) => testFiles),
  };
}

/** Each file goes by the options of the nearest root above it. */
function rulesByFile(reaches: Reach[], folder: string): (file: string) => SourceRules {
  const roots = [...new Set(reaches.map(({ root }) => root))].sort((a, b) => b.length - a.length);
  const rulesOf = (root: string) =>
    sourceRules(
      commonOptions(
        reaches.filter((reach) => reach.root === root),
        root,
      ),
    );
  const known = roots.map((root) => ({ root, rules: rulesOf(root) }));
  const otherwise = known.at(-1)?.rules ?? rulesOf(folder);
  return (file) => known.find(({ root }) => isInside(file, root))?.rules ?? otherwise;
}

/** Of calls of one API, the innermost at a frame's position. A coarse source map gives only the right line. */
function callsAt({ line, column }: ReachedCall, calls: IndexedCall[]): IndexedCall[] {
  const within = (from: number, to: number) =>
    calls.filter(({ range: [start, end] }) => start <= to && from < end);
  const exact = within(pointAt(line, column), pointAt(line, column)).slice(-1);
  return exact.length > 0 ? exact : within(pointAt(line, 0), pointAt(line + 1, 0));
}

function indexAll(files: string[]) {
  const indexes = new Map<string, FileIndex>();
  const unparsed: string[] = [];
  for (const file of files) {
    const text = readSource(file);
    // A file that is too long to parse is nearly always a bundle.
    if (looksBuilt(text ?? readSource(file, Infinity) ?? '')) continue;
    const index = indexFile(file, text);
    if (index) indexes.set(file, index);
    else unparsed.push(file);
  }
  return { indexes, unparsed };
}

function readFolder(folder: string, run: Run, report: Report, reaches: Reach[]): SourceRecord {
  const rulesOf = rulesByFile(reaches, folder);
  const testCode = new Set([
    ...resolvedTestFiles(report).map(({ file }) => file),
    ...reaches.flatMap(({ setupFiles }) => setupFiles),
  ]);
  // Vitest also runs source files, for their `import.meta.vitest` blocks.
  const isTestCode = (file: string) =>
    testCode.has(file) && !readSource(file)?.includes('import.meta.vitest');
  const { indexes, unparsed } = indexAll(
    applicationFiles(folder).filter((file) => rulesOf(file).isApplication(file) && !isTestCode(file)),
  );
  const modules = modulesOf(indexes);
  const serving = servingFiles(report, indexes, modules);
  const ran = new Map<string, ReachedCall[]>();
  for (const call of reaches.flatMap(({ calls }) => calls))
    if (!ran.get(call.file)?.push(call)) ran.set(call.file, [call]);
  const top = realPath(run.root);
  const placeOf = (
    file: string,
    { line, column, function: name }: FileIndex['suspects' | 'calls'][number],
  ) => ({
    file: relativePath(top, file),
    line,
    column,
    function: name,
    servesRequests: serving.has(file),
  });

  function blockingCallsIn(file: string, index: FileIndex): SourceCall[] {
    const blocking = index.calls.flatMap((call) => {
      const rule = call.origin && modules.ruleOf(call.origin, call.args, file);
      return rule ? { call, rule } : [];
    });
    const callsOf = (api: string) => blocking.filter(({ rule }) => rule.api === api).map(({ call }) => call);
    const reached = new Set(ran.get(file)?.flatMap((frame) => callsAt(frame, callsOf(frame.api))));
    return blocking
      .filter(({ call }) => call.isInFunction)
      .map(({ call, rule }) => {
        const state = reached.has(call)
          ? 'reached'
          : rulesOf(file).allows(rule, { ...call, file })
            ? 'allowed'
            : 'unreached';
        return { ...placeOf(file, call), api: rule.api, weight: rule.weight, hint: rule.hint, state };
      });
  }

  return {
    folder: relativePath(top, folder),
    files: indexes.size,
    unparsed: unparsed.map((file) => relativePath(top, file)),
    calls: [...indexes].flatMap(([file, index]) => blockingCallsIn(file, index)),
    suspects: [...indexes].flatMap(([file, { suspects }]) =>
      suspects.map((suspect) => ({
        ...placeOf(file, suspect),
        kind: suspect.kind,
        hint: SHAPE_HINTS[suspect.kind],
      })),
    ),
  };
}

/** Reads the package of each run, once. `reaches` are what the run's workers told. */
export function withApplicationSource(report: Report, reaches: Reach[]): Report {
  const testFiles = new Set(resolvedTestFiles(report).map(({ file }) => realPath(file)));
  // A test may start a runner of its own.
  const own = reaches.filter(({ testFile }) => testFiles.has(testFile));
  const folders = report.runs.map(({ root }) => packageOf(realPath(root)));
  const runs = report.runs.map((run, at) => {
    const folder = folders[at]!;
    const isReadElsewhere = folders.indexOf(folder) < at || folders.some((other) => isInside(folder, other));
    return isReadElsewhere ? run : { ...run, source: readFolder(folder, run, report, own) };
  });
  return createReport(runs);
}
