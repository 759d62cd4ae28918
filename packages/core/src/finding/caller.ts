// Who asked for a heavy call. A known one is new again when somebody else does.
import type { BaselineEntry } from '../options/baseline-entries';
import type { Settings } from '../rules/settings';
import { isApplication } from '../rules/test-code';
import type { Urgency } from '../source/ask';
import type { CallPath } from '../stack/call-path';
import { originalOf, placeOf } from '../stack/original';

export type Caller = Pick<BaselineEntry, 'from' | 'fromFile'>;

const HEAVY = 50;

/** A stall is not among them: a profile does not show the callers that wait at an `await`. */
export const isHeavyCall = ({ rule }: CallPath): boolean => rule.weight >= HEAVY && rule.api !== 'stall';

/** The outermost function of the application. `file` is that of the call. */
export function outermostCaller(
  { frames }: CallPath,
  file: string | undefined,
  settings: Settings,
  urgency: Urgency,
): Caller {
  const outermost = frames.findLast((frame) => isApplication(frame, settings));
  if (!outermost) return {};
  const { names, body = '' } = placeOf(outermost, urgency);
  // An anonymous callback goes by the call that it is given to, as in `queue.process('mail')`.
  const label = body.replace(/( > )?\(body\)$/, '');
  const name = label && names[0] === '<anonymous>' ? '' : names[0];
  const fromFile = originalOf(outermost).script.file;
  return { from: [name, label].filter(Boolean).join(' > '), ...(fromFile !== file && { fromFile }) };
}
