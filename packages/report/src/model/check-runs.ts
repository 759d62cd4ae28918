import { isRecord, SHAPE_HINTS } from '@loopguard/core';
import { CALL_STATES, FILE_STATUSES, GAPS, KINDS_OF_RUN } from './types';

/** Gives the path to the first fault and what belongs there, or nothing. */
type Check = (value: unknown) => string | undefined;

const is =
  (expected: string, holds: (value: unknown) => boolean): Check =>
  (value) =>
    holds(value) ? undefined : ` should be ${expected}`;

const text = is('a string', (value) => typeof value === 'string');
const flag = is('true or false', (value) => typeof value === 'boolean');
const amount = is('a number from 0 up', (value) => Number.isFinite(value) && (value as number) >= 0);
const whole = is('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
const oneOf = (names: readonly unknown[]) =>
  is(`one of ${names.join(', ')}`, (value) => names.includes(value));

const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined ? undefined : check(value);

const listOf =
  (check: Check): Check =>
  (value) => {
    if (!Array.isArray(value)) return ' should be a list';
    for (let index = 0; index < value.length; index++) {
      const fault = check(value[index]);
      if (fault) return `[${index}]${fault}`;
    }
  };

function shape(fields: Record<string, Check>): Check {
  const checks = Object.entries(fields);
  return (value) => {
    if (!isRecord(value)) return ' should be an object';
    for (const [key, check] of checks) {
      const fault = check(value[key]);
      if (fault) return `.${key}${fault}`;
    }
  };
}

const frame = { file: text, line: whole, column: whole, function: text, package: optional(text) };

const finding = shape({
  api: text,
  kind: oneOf(['call', 'busy-wait', 'stall']),
  count: whole,
  durationMs: amount,
  weight: amount,
  file: optional(text),
  line: optional(whole),
  column: optional(whole),
  function: optional(text),
  package: optional(text),
  target: optional(text),
  targets: optional(listOf(text)),
  call: optional(text),
  alias: optional(oneOf(['stall'])),
  group: optional(oneOf(['test', 'request', 'app'])),
  route: optional(text),
  statement: optional(text),
  from: optional(text),
  fromFile: optional(text),
  awaited: optional(flag),
  formerly: optional(
    shape({ file: optional(text), function: optional(text), package: optional(text), call: optional(text) }),
  ),
  longestMs: optional(amount),
  measuredMs: optional(amount),
  limitMs: optional(amount),
  requests: optional(whole),
  firstRequests: optional(whole),
  stack: listOf(shape(frame)),
  hotLines: optional(listOf(shape({ ...frame, durationMs: amount }))),
  hint: text,
  baselined: flag,
});

const span = is(
  '[startMs, durationMs, finding]',
  (value) => Array.isArray(value) && value.length === 3 && value.every((part) => Number.isFinite(part)),
);

const test = shape({
  name: text,
  durationMs: amount,
  failed: flag,
  findings: listOf(finding),
  timeline: listOf(span),
  omitted: whole,
  advisories: optional(listOf(finding)),
});

const route = shape({
  route: text,
  requests: whole,
  blocked: whole,
  heldMs: amount,
  longestMs: amount,
  refusedLater: optional(whole),
});

const file = shape({
  file: text,
  status: oneOf(FILE_STATUSES),
  root: text,
  baseline: is('a string or false', (value) => value === false || typeof value === 'string'),
  guardedTests: whole,
  failedTests: whole,
  allowed: whole,
  dropped: optional(shape({ include: whole, only: whole })),
  only: optional(oneOf(['app', 'requests'])),
  routes: optional(listOf(route)),
  notices: listOf(text),
  tests: listOf(test),
});

const place = { file: text, line: whole, column: whole, function: text, hint: text, servesRequests: flag };

const source = shape({
  folder: text,
  files: whole,
  unparsed: listOf(text),
  calls: listOf(shape({ ...place, api: text, weight: amount, state: oneOf(CALL_STATES) })),
  suspects: listOf(shape({ ...place, kind: oneOf(Object.keys(SHAPE_HINTS)) })),
});

export const checkRuns = listOf(
  shape({
    id: text,
    runner: oneOf(KINDS_OF_RUN),
    root: text,
    folder: text,
    shard: optional(shape({ index: whole, count: whole })),
    incomplete: listOf(oneOf(GAPS)),
    errors: whole,
    files: listOf(file),
    source: optional(source),
  }),
);
