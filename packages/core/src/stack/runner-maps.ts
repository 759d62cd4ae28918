// Only the runner has the source maps of what it transformed, and its stack formatter is the way to ask.
import type StackUtils from 'stack-utils';
import { createAnswerCache } from '../source/answer-cache';
import { ownRequire } from '../support/own-require';
import { isAbsolute, pathOfScript } from '../support/paths';
import { project } from './call-path';
import type { Running } from './map-files';
import { createRunPositions } from './run-positions';

const CALL_SITE_ANSWERS: Record<string, (place: Running) => unknown> = {
  getFileName: ({ url }) => url,
  getScriptNameOrSourceURL: ({ url }) => url,
  getLineNumber: ({ line }) => line,
  getColumnNumber: ({ column }) => column,
  getEnclosingLineNumber: ({ line }) => line,
  getEnclosingColumnNumber: ({ column }) => column,
  getFunctionName: () => 'f',
  getMethodName: () => null,
  getTypeName: () => null,
  getThis: () => undefined,
  getFunction: () => undefined,
  getEvalOrigin: () => undefined,
  getPromiseIndex: () => null,
  isToplevel: () => true,
  isNative: () => false,
  isEval: () => false,
  isConstructor: () => false,
  isAsync: () => false,
  isPromiseAll: () => false,
  toString: ({ url, line, column }: Running) => `f (${url}:${line}:${column})`,
};

/** Just enough of a CallSite for a runner's stack formatter. Some copy the methods from the prototype. */
function createCallSite() {
  let place: Running;
  const methods = Object.entries(CALL_SITE_ANSWERS).map(([name, answer]) => [name, () => answer(place)]);
  const site = Object.create(Object.fromEntries(methods) as object) as NodeJS.CallSite;
  return (next: Running) => ((place = next), site);
}

/** One object stands for each place in turn, since a new prototype for each would slow the formatter down. */
let callSiteAt: ReturnType<typeof createCallSite> | undefined;
let parser: StackUtils | undefined;

type Formatter = typeof Error.prepareStackTrace;

function askFormatter(format: Formatter, place: Running): Running | undefined {
  callSiteAt ??= createCallSite();
  // A real error would take a stack, which nobody reads.
  const text: unknown = format(Object.create(Error.prototype) as Error, [callSiteAt(place)]);
  if (typeof text !== 'string') return undefined;
  parser ??= new (ownRequire('stack-utils') as typeof StackUtils)({ cwd: '\0' });
  // The name is replaced, since a mapped one can be anything.
  const parsed = parser.parseLine(text.slice(text.lastIndexOf('\n') + 1).replace(/^.*? \(/, 'at f ('));
  const { file, line, column } = parsed ?? {};
  return file && line && isAbsolute(pathOfScript(file))
    ? { url: file, line, column: column ?? 1 }
    : undefined;
}

/** The formatter decodes a script's whole map for its first answer, and Vitest's does so again in each test file. */
export const positions = createAnswerCache<Running>();
export const runPositions = createRunPositions<Running>();

function answersAbout(
  { url, scriptHash, position }: Running,
  format: Formatter,
): Map<string, Running> | undefined {
  // A test may put a formatter of its own in place, whose answers must not pass for the runner's.
  const formatter = Function.prototype.toString.call(format);
  if (scriptHash) return positions.answersAbout(url, scriptHash + formatter);
  return position === undefined ? undefined : runPositions.answersAbout(pathOfScript(url), formatter);
}

export function askRunner(place: Running): Running | undefined {
  /* eslint-disable @typescript-eslint/unbound-method */
  const format = project.realm?.deref()?.Error.prepareStackTrace ?? Error.prepareStackTrace;
  /* eslint-enable @typescript-eslint/unbound-method */
  if (typeof format !== 'function') return undefined;
  const known = answersAbout(place, format);
  if (!known) return askFormatter(format, place);

  const { url, line, column, position } = place;
  // Jest can make both an ES module and CommonJS of one source, and the position tells the two apart.
  const key = `${line}:${column}:${position}`;
  const mapped = known.get(key) ?? askFormatter(format, place);
  if (!mapped || known.has(key)) return mapped;
  // A script that the runner left to Node may have its map in a file beside it, which the hash does not cover. Such
  // a map leads to another file, and without it no position moves.
  const isTransformed = known.size > 0 || mapped.line !== line || mapped.column !== column;
  if (isTransformed && pathOfScript(mapped.url) === pathOfScript(url)) known.set(key, mapped);
  return mapped;
}
