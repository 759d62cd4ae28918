import type { Finding, StackFrame } from '../model/public-types';
import { coveringKeys } from '../options/baseline';
import { callOf } from '../rules/match';
import type { Settings } from '../rules/settings';
import type { CallPath } from '../stack/call-path';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { originalOf, placeOf, stackFrameOf } from '../stack/original';
import { hintsFor } from './hint';

/** All that a call path tells, whenever the call is made. */
export interface Site {
  path: CallPath;
  finding: Omit<Finding, 'count' | 'durationMs' | 'context' | 'group' | 'route'>;
  /** Takes the place of the finding's hint while its calls are quick. */
  quickHint?: string;
  call?: string;
  /** Its function's name would stand for other functions too. */
  sharesName: boolean;
  /** Equal for calls that a report sees as one: the same API, line and package. */
  lineKey: string;
  /** Equal for calls that a message shows as one: also the same column, and the same line of the package. */
  siteKey: string;
  /** Equal for calls along the same path. */
  pathKey: string;
  baselined: boolean;
  /** The frame of the package that made the call, and the package that the project called, if another. */
  through?: StackFrame;
  entryPackage?: string;
  /** For an error's stack: the frames from the project's nearest on, with absolute paths. */
  trace: Frame[];
}

export function describeSite(path: CallPath, settings: Settings): Site {
  const { api, weight, alias } = path.rule;
  const frames = path.frames.filter(isUserCode);
  const at = frames.findIndex(isProject);
  const nearest = frames[at];
  const mayBeKnown = settings.baseline.files.has(nearest && originalOf(nearest).script.file);
  const place = nearest && placeOf(nearest, mayBeKnown ? 'needed' : 'optional');
  const packages = at < 0 ? frames : frames.slice(0, at);
  const through = packages[0] && stackFrameOf(packages[0]);
  const where = nearest && stackFrameOf(nearest);
  const stack = frames.slice(0, settings.stackDepth).map(stackFrameOf);
  const { hint, quickHint } = hintsFor(path, packages);
  const finding: Site['finding'] = {
    api,
    kind: api === 'busy-wait' || api === 'stall' ? api : 'call',
    weight,
    ...(where && { file: where.file, line: where.line, column: where.column, function: where.function }),
    ...(through && { package: through.package }),
    stack,
    hint,
  };
  const call = callOf(path, 'optional');
  const lineKey = [api, where?.file, where?.line, through?.package].join('\0');
  const siteKey = [lineKey, where?.column, through?.file, through?.line].join('\0');
  const entryPackage = nearest && packages.at(-1)?.script.package?.name;
  return {
    path,
    finding,
    quickHint,
    call,
    sharesName: place?.sharesName === true,
    lineKey,
    siteKey,
    pathKey: [siteKey, ...stack.map(({ file, line, column }) => `${file}:${line}:${column}`)].join('\0'),
    baselined:
      mayBeKnown && coveringKeys({ ...finding, call, alias }).some((key) => settings.baseline.keys.has(key)),
    through,
    entryPackage: entryPackage === through?.package ? undefined : entryPackage,
    trace: frames.slice(Math.max(at, 0), Math.max(at, 0) + Math.max(settings.stackDepth, 1)),
  };
}
