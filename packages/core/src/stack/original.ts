// From the code that runs back to the source as it was written.
import { findSourceMap } from 'node:module';
import type StackUtils from 'stack-utils';
import type { Place } from '../source/outline';
import { askPlace } from '../source/questions';
import { ownRequire } from '../support/own-require';
import { isAbsolute, pathOfScript } from '../support/paths';
import type { StackFrame } from '../model/public-types';
import { project, scriptOf } from './call-path';
import { isProject, type Frame, type Position } from './frame';
import { askMapFile, type Running } from './map-files';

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

/** Only the runner has the source maps of what it transformed, and its stack formatter is the way to ask. */
function askRunner(place: Running): Running | undefined {
  /* eslint-disable @typescript-eslint/unbound-method */
  const format = project.realm?.deref()?.Error.prepareStackTrace ?? Error.prepareStackTrace;
  /* eslint-enable @typescript-eslint/unbound-method */
  callSiteAt ??= createCallSite();
  // A real error would take a stack, which nobody reads.
  const text: unknown = format?.(Object.create(Error.prototype) as Error, [callSiteAt(place)]);
  if (typeof text !== 'string') return undefined;
  parser ??= new (ownRequire('stack-utils') as typeof StackUtils)({ cwd: '\0' });
  // The name is replaced, since a mapped one can be anything.
  const parsed = parser.parseLine(text.slice(text.lastIndexOf('\n') + 1).replace(/^.*? \(/, 'at f ('));
  const { file, line, column } = parsed ?? {};
  return file && line && isAbsolute(pathOfScript(file))
    ? { url: file, line, column: column ?? 1 }
    : undefined;
}

function askNode({ url, line, column }: Running): Running | undefined {
  const found = findSourceMap(url)?.findOrigin(line, column);
  if (!found || !('fileName' in found)) return undefined;
  return { url: found.fileName, line: found.lineNumber, column: found.columnNumber };
}

export function mapPosition(place: Running): Position {
  let mapped: Running | undefined;
  try {
    mapped = askMapFile(place) ?? askRunner(place) ?? askNode(place);
  } catch {
    // Somebody else's formatter, which wanted more of a CallSite. The position stays as it is.
  }
  const { url, line, column } = mapped ?? place;
  return { script: scriptOf(url), line, column };
}

/** Dependencies are shown as they are installed. */
export function originalOf(frame: Frame): Position {
  return (frame.original ??= isProject(frame) ? mapPosition(frame) : frame);
}

/** What the source has at a frame. V8's name serves when there is no source, or a monitor cannot wait for it. */
export function placeOf(frame: Frame, urgency: keyof typeof askPlace = 'needed'): Place {
  const { script, line, column } = originalOf(frame);
  frame.source ??= askPlace[urgency](script.path, line, column);
  return frame.source ?? { names: runtimeNamesOf(frame) };
}

export function runtimeNamesOf({ name, typeName }: Frame): string[] {
  if (!name) return ['<anonymous>'];
  const bare = name.slice(name.lastIndexOf('.') + 1);
  const isOwned = typeName && bare === name && !/^(Object|Function|Module|Timeout|Immediate)$/.test(typeName);
  return [isOwned ? `${typeName}.${name}` : name, bare];
}

export const stackFrameOf = (frame: Frame): StackFrame =>
  isProject(frame) ? frameNamed(frame, placeOf(frame, 'optional').names) : runtimeStackFrameOf(frame);

/** With V8's name for the function, for which no file is parsed. */
export const runtimeStackFrameOf = (frame: Frame): StackFrame => frameNamed(frame, runtimeNamesOf(frame));

function frameNamed(frame: Frame, [name]: string[]): StackFrame {
  const { script, line, column } = originalOf(frame);
  return {
    file: script.package?.file ?? script.file,
    line,
    column,
    function: name!,
    ...(script.package && { package: script.package.name }),
  };
}
