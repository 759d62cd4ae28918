import type { Finding, StackFrame } from '../model/public-types';
import type { BaselineEntry } from '../options/baseline-entries';
import { callOf, formerCallOf } from '../rules/match';
import type { Settings } from '../rules/settings';
import type { CallPath } from '../stack/call-path';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { originalOf, placeOf, runtimeStackFrameOf, stackFrameOf } from '../stack/original';
import { DISPATCHERS } from '../stack/tooling';
import { isHeavyCall, outermostCaller, type Caller } from './caller';
import { hintsFor } from './hint';

/** All that a call path tells, whenever the call is made. */
export interface Site {
  path: CallPath;
  finding: Omit<Finding, 'count' | 'durationMs' | 'context' | 'group' | 'route'>;
  /** Takes the place of the finding's hint while its calls are quick. */
  quickHint?: string;
  call?: string;
  /** What entries that were stored for it may have in place of `call`. */
  formerCall?: string;
  /** Its function's name would stand for other functions too. */
  sharesName: boolean;
  /** Equal for calls that a report sees as one: the same API, line and package. */
  lineKey: string;
  /** Equal for calls that a message shows as one: also the same column, and the same line of the package. */
  siteKey: string;
  /** Equal for calls along the same path. */
  pathKey: string;
  /** The baseline has an entry for its file. */
  mayBeKnown: boolean;
  /** The entries of the baseline that stand for it, from first need. The statements of one call share them. */
  lookedUp: { entries?: BaselineEntry[] };
  /** For a heavy call: who asks for it when no request does. */
  caller?: Caller;
  /** It is a query with no frame of the project's, and its place is where its result is awaited. */
  isAwaited: boolean;
  /** The frame of the package that made the call, and the package that the project called, if another. */
  through?: StackFrame;
  entryPackage?: string;
  /** For an error's stack: the frames from the project's nearest on, with absolute paths. */
  trace: Frame[];
  /** The frames of the finding's stack, for as long as that is empty or has V8's names for them. See `nameCallers`. */
  unnamed: Frame[];
}

/** A middleware that calls `next()` does not use the framework for what a later middleware does. */
function withinOneMiddleware(packages: Frame[]): Frame[] {
  const end = packages.findIndex(({ script }) =>
    DISPATCHERS.test(`${script.package?.name}/${script.package?.file}`),
  );
  return end > 0 ? packages.slice(0, end) : packages;
}

export function describeSite(path: CallPath, settings: Settings): Site {
  const { api, weight } = path.rule;
  const frames = path.frames.slice(path.subject).filter(isUserCode);
  const at = frames.findIndex(isProject);
  const nearest = frames[at];
  const isAwaited = path.awaitedFrom !== undefined;
  const { files } = settings.baseline;
  const formerly = path.hold?.formerly;
  const mayBeKnown =
    files.has(nearest && !isAwaited ? originalOf(nearest).script.file : undefined) ||
    (formerly !== undefined && files.has(formerly.file));
  const urgency = mayBeKnown ? 'needed' : 'optional';
  const place = nearest && placeOf(nearest, urgency);
  const packages = withinOneMiddleware(at < 0 ? frames : frames.slice(0, at));
  const through = packages[0] && stackFrameOf(packages[0]);
  const where = nearest && stackFrameOf(nearest);
  const shown = frames.slice(0, settings.stackDepth);
  const namesLater = mayBeKnown && api !== 'stall' && !settings.collecting;
  const stack = !namesLater
    ? shown.map(stackFrameOf)
    : (settings.mayBeReported ? shown : []).map((frame) =>
        frame === nearest ? where! : runtimeStackFrameOf(frame),
      );
  const steps = namesLater
    ? shown.map(({ url, line, column }) => `${url}:${line}:${column}`)
    : stack.map(({ file, line, column }) => `${file}:${line}:${column}`);
  const { hint, quickHint } = hintsFor(path, packages);
  const finding: Site['finding'] = {
    api,
    kind: api === 'busy-wait' || api === 'stall' ? api : 'call',
    weight,
    ...(where && { file: where.file, line: where.line, column: where.column, function: where.function }),
    ...(through && { package: through.package }),
    ...(path.hold?.hotLines && { hotLines: path.hold.hotLines }),
    stack,
    hint,
  };
  const call = isAwaited ? undefined : callOf(path, 'optional');
  const lineKey = [api, where?.file, where?.line, through?.package].join('\0');
  const siteKey = [lineKey, where?.column, through?.file, through?.line].join('\0');
  const entryPackage = nearest && packages.at(-1)?.script.package?.name;
  return {
    path,
    finding,
    quickHint,
    call,
    formerCall: isAwaited ? undefined : formerCallOf(path, 'optional'),
    sharesName: place?.sharesName === true,
    lineKey,
    siteKey,
    pathKey: [siteKey, ...steps].join('\0'),
    mayBeKnown,
    lookedUp: {},
    caller: isHeavyCall(path) ? outermostCaller(path, where?.file, settings, urgency) : undefined,
    isAwaited,
    through,
    entryPackage: entryPackage === through?.package ? undefined : entryPackage,
    trace: frames.slice(Math.max(at, 0), Math.max(at, 0) + Math.max(settings.stackDepth, 1)),
    unnamed: namesLater ? shown : [],
  };
}

/**
 * Completes a site's stack, with the names that the source has. That maps and parses each caller's file, so it is left
 * out for calls that the baseline knows. Only a report shows their stacks, and it names the callers itself.
 */
export function nameCallers(site: Site): Site {
  // In place, since the sites of a query's statements share both lists.
  Object.assign(site.finding.stack, site.unnamed.map(stackFrameOf));
  site.unnamed.length = 0;
  return site;
}

/** The site of one query. With no call of the project's to go by, its statement is what tells it from others. */
export function withStatement(site: Site, statement: string): Site {
  const finding = Object.assign({}, site.finding, { statement });
  if (finding.file !== undefined && !site.isAwaited) return { ...site, finding };
  const keyed = (key: string) => `${key}\0${statement}`;
  const shownApart = finding.file === undefined && {
    lineKey: keyed(site.lineKey),
    siteKey: keyed(site.siteKey),
  };
  return { ...site, finding, call: statement, lookedUp: {}, pathKey: keyed(site.pathKey), ...shownApart };
}
