import type { Settings } from '../rules/settings';
import { coveringKeys } from '../options/baseline';
import { callAt } from '../source/outline';
import type { CallPath } from '../stack/call-path';
import { isProject, isUserCode, type Frame } from '../stack/frame';
import { originalOf, sourceFunctionOf, stackFrameOf } from '../stack/original';
import type { Finding, RuleFields, StackFrame } from '../model/public-types';

/** All that is known of a call path before the call is made. */
export interface Site {
  path: CallPath;
  finding: Omit<Finding, 'count' | 'durationMs' | 'context'>;
  /** Equal for calls along the same path. */
  pathKey: string;
  /** Equal for calls that a reader sees as one: the same API, line and package. */
  siteKey: string;
  baselined: boolean;
  call?: string;
  /** The frame of the package that made the call, and the package that the project called, if another. */
  through?: StackFrame;
  entryPackage?: string;
  /** For an error's stack: the frames from the project's nearest on, with absolute paths. */
  trace: Frame[];
  /** No project code but the test file is on the stack. */
  fromTestFile: boolean;
  /** The deny rule that an allow rule for this site would lose to. */
  deniedBy?: RuleFields;
  likeFixture: boolean;
}

export function describeSite(
  path: CallPath,
  settings: Settings,
  denial?: { rule: { fields: RuleFields }; distance: number },
): Site {
  const { rule, frames: all } = path;
  const frames = all.filter(isUserCode);
  const at = frames.findIndex(isProject);
  const nearest = frames[at];
  const packages = at < 0 ? frames : frames.slice(0, at);
  const through = packages[0] && stackFrameOf(packages[0]);
  const where = nearest && stackFrameOf(nearest);
  const stack = frames.slice(0, settings.stackDepth).map(stackFrameOf);
  const { api, weight, hint } = rule;
  const finding: Site['finding'] = {
    api,
    kind: api === 'busy-wait' || api === 'stall' ? api : 'call',
    weight,
    ...(where && { file: where.file, line: where.line, column: where.column, function: where.function }),
    ...(through && { package: through.package }),
    stack,
    hint,
  };
  const at0 = nearest && originalOf(nearest);
  const call = at0 && callAt(at0.script.path, at0.line, at0.column, finding.kind === 'call');
  const siteKey = [api, where?.file, where?.line, where?.column, through?.package].join('\0');
  const entryPackage = nearest && packages.at(-1)?.script.package?.name;
  const projectFrames = frames.filter(isProject);
  return {
    path,
    finding,
    siteKey,
    call,
    pathKey: [siteKey, ...stack.map(({ file, line, column }) => `${file}:${line}:${column}`)].join('\0'),
    baselined: coveringKeys({ ...finding, call, alias: rule.alias }).some((key) =>
      settings.baseline.has(key),
    ),
    through,
    entryPackage: entryPackage === through?.package ? undefined : entryPackage,
    trace: frames.slice(Math.max(at, 0), Math.max(at, 0) + Math.max(settings.stackDepth, 1)),
    fromTestFile:
      !!nearest && projectFrames.every((frame) => originalOf(frame).script.path === settings.testFile),
    deniedBy:
      denial && (!nearest || denial.distance <= all.indexOf(nearest)) ? denial.rule.fields : undefined,
    likeFixture: projectFrames
      .slice(0, settings.stackDepth)
      .some((frame) => sourceFunctionOf(frame).mayBeFixture),
  };
}
