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

/** Just enough of a CallSite for a runner's stack formatter. Some copy the methods from the prototype. */
function callSiteAt({ url, line, column }: Running): NodeJS.CallSite {
  const answers = {
    getFileName: url,
    getScriptNameOrSourceURL: url,
    getLineNumber: line,
    getColumnNumber: column,
    getEnclosingLineNumber: line,
    getEnclosingColumnNumber: column,
    getFunctionName: 'f',
    getMethodName: null,
    getTypeName: null,
    getThis: undefined,
    getFunction: undefined,
    getEvalOrigin: undefined,
    getPromiseIndex: null,
    isToplevel: true,
    isNative: false,
    isEval: false,
    isConstructor: false,
    isAsync: false,
    isPromiseAll: false,
    toString: `f (${url}:${line}:${column})`,
  };
  const methods = Object.entries(answers).map(([name, answer]) => [name, () => answer]);
  return Object.create(Object.fromEntries(methods) as object) as NodeJS.CallSite;
}

let parser: StackUtils | undefined;

/** Only the runner has the source maps of what it transformed, and its stack formatter is the way to ask. */
function askRunner(place: Running): Running | undefined {
  /* eslint-disable @typescript-eslint/unbound-method */
  const format = project.realm?.deref()?.Error.prepareStackTrace ?? Error.prepareStackTrace;
  /* eslint-enable @typescript-eslint/unbound-method */
  const text: unknown = format?.(new Error(), [callSiteAt(place)]);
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

export function stackFrameOf(frame: Frame): StackFrame {
  const { script, line, column } = originalOf(frame);
  const [name] = isProject(frame) ? placeOf(frame, 'optional').names : runtimeNamesOf(frame);
  return {
    file: script.package?.file ?? script.file,
    line,
    column,
    function: name!,
    ...(script.package && { package: script.package.name }),
  };
}
