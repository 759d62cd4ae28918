import { KNOWN_APIS } from '../catalogue/catalogue';
import { SEVERITIES } from '../model/severity';
import { UsageError } from '../support/errors';
import { escapeControls, quote } from '../support/text';
import { isRecord } from '../support/text-file';
import type { BlockOptions, Options, ScaleOptions } from '../model/public-types';
import { distance, nearest } from './spelling';

export const MODES = ['fail', 'throw', 'warn', 'off'] as const;

/** Gives what is wrong with the value at `key`, if anything. */
type Check = (value: unknown, key: string) => string | undefined;

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  return tag === 'Array' ? 'a list' : tag === 'Object' ? 'an object' : `a ${tag}`;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && show(value) === 'an object';
const didYouMean = (guess: string | undefined) => (guess ? ` Did you mean ${quote(guess)}?` : '');

const must =
  (expected: string, holds: (value: unknown) => boolean): Check =>
  (value, key) =>
    holds(value) ? undefined : `"${key}" must be ${expected}, not ${show(value)}.`;

const oneOf =
  (choices: readonly string[]): Check =>
  (value, key) => {
    const fault = must(`one of ${choices.map(quote).join(', ')}`, () => choices.includes(value as string))(
      value,
      key,
    );
    return fault && fault + (typeof value === 'string' ? didYouMean(nearest(value, choices)) : '');
  };

const listOf =
  (item: Check): Check =>
  (value, key) =>
    Array.isArray(value)
      ? Array.from(value, (each, index) => item(each, `${key}[${index}]`)).find(Boolean)
      : `"${key}" must be a list, not ${show(value)}.`;

const oneOrMore =
  (item: Check): Check =>
  (value, key) =>
    (Array.isArray(value) ? listOf(item) : item)(value, key);

const objectOf =
  (fields: Record<string, Check>): Check =>
  (value, key) => {
    if (!isPlain(value)) return `${key ? `"${key}"` : 'the options'} must be an object, not ${show(value)}.`;
    for (const [name, field] of Object.entries(value)) {
      const path = escapeControls(key ? `${key}.${name}` : name);
      if (!Object.hasOwn(fields, name)) {
        const known = Object.keys(fields).filter((each) => each !== '$schema');
        return `unknown key "${path}".${didYouMean(nearest(name, known)) || ` The keys are ${known.join(', ')}.`}`;
      }
      const fault = field === undefined ? undefined : fields[name]!(field, path);
      if (fault) return fault;
    }
    return undefined;
  };

/** The built-in that `api` is a slip for. A name that resembles none is a custom one, or of another Node. */
function intendedApi(api: string): string | undefined {
  if (api.includes('*') || KNOWN_APIS.includes(api)) return undefined;
  const name = api.replace(/^node:/, '');
  const ownerOf = (text: string) => text.slice(0, Math.max(text.indexOf('.'), 0));
  const incomplete = KNOWN_APIS.find(
    (known) =>
      known === name || known === `${name}Sync` || (name.endsWith('Sync') && known.endsWith(`.${name}`)),
  );
  const guess = nearest(name, KNOWN_APIS);
  if (incomplete || !guess) return incomplete;
  const alike =
    ownerOf(name) === ownerOf(guess) || guess.endsWith('Sync') || name.toLowerCase() === guess.toLowerCase();
  return alike && distance(name, guess) <= (guess.length > 8 ? 2 : 1) ? guess : undefined;
}

const text = must('a string that is not empty', (value) => typeof value === 'string' && value.trim() !== '');
const milliseconds = must(
  'a number of milliseconds above 0',
  (value) => Number.isFinite(value) && (value as number) > 0,
);
const callback = must('a function', (value) => typeof value === 'function');

const api: Check = (value, key) => {
  const intended = typeof value === 'string' ? intendedApi(value) : undefined;
  return intended ? `"${key}" names no known API: ${show(value)}.${didYouMean(intended)}` : text(value, key);
};

const route: Check = (value, key) =>
  typeof value === 'string' && /^!?\//.test(value)
    ? `"${key}" must begin with a method or *, as in ${quote(value.replace('/', 'GET /'))}.`
    : text(value, key);

const MATCHED = {
  file: oneOrMore(text),
  function: oneOrMore(text),
  package: oneOrMore(text),
  api: oneOrMore(api),
  route: oneOrMore(route),
  call: oneOrMore(text),
};
const reason = must('a string', (value) => typeof value === 'string');

const ruleOf =
  (fields: Record<string, Check>): Check =>
  (value, key) => {
    if (typeof value === 'string') {
      const isApi = value.includes('.') && KNOWN_APIS.includes(value);
      return isApi
        ? `"${key}" is a file glob. For the API, write { api: ${quote(value)} }.`
        : text(value, key);
    }
    if (!isPlain(value)) return `"${key}" must be a file glob or an object, not ${show(value)}.`;
    if (value.underMs !== undefined && !fields.underMs) return `"${key}.underMs" belongs in an allow rule.`;
    const isEmpty = Object.keys(fields).every((field) => value[field] === undefined);
    const fault = objectOf({ ...fields, reason })(value, key);
    return fault ?? (isEmpty ? `"${key}" needs a file, function, package or api, or a route.` : undefined);
  };

const OPTIONS = {
  mode: oneOf(MODES),
  allow: listOf(ruleOf({ ...MATCHED, underMs: milliseconds })),
  deny: listOf(ruleOf(MATCHED)),
  include: listOf(text),
  failOn: oneOf(SEVERITIES),
  only: oneOf(['app', 'requests']),
  testFiles: listOf(text),
  stallMs: milliseconds,
  hangMs: milliseconds,
  baseline: must(
    'a path or false',
    (value) => value === false || (typeof value === 'string' && value !== ''),
  ),
  stackDepth: must(
    'a whole number, 0 or more',
    (value) => value === Infinity || (Number.isInteger(value) && (value as number) >= 0),
  ),
  extends: oneOrMore(text),
  onBlocking: callback,
  context: callback,
  lag: objectOf({ warnMs: milliseconds, criticalMs: milliseconds }),
  onLag: callback,
  $schema: text,
} satisfies Record<keyof Options | '$schema', Check>;
const options = objectOf(OPTIONS);
const blockOptions = objectOf({
  ...OPTIONS,
  warmUp: must('true or false', (value) => typeof value === 'boolean'),
});

const markOptions = objectOf({
  api: text,
  weight: must('a number above 0', (value) => Number.isFinite(value) && (value as number) > 0),
  when: callback,
  hint: text,
});

const scaleOptions = objectOf({
  upTo: must('a whole number above 0', (value) => Number.isSafeInteger(value) && (value as number) > 0),
  stallMs: milliseconds,
});

function assertValid(check: Check, value: unknown, source: string): void {
  const fault = check(value, '');
  if (fault) throw new UsageError(`${source}: ${fault}`);
}

/** `source` says where the value was written. */
export function validateOptions(value: unknown, source: string): Options {
  assertValid(options, value, source);
  return value as Options;
}

export function validateBlockOptions(value: unknown): BlockOptions {
  assertValid(blockOptions, value, 'expectNoBlocking()');
  return value as BlockOptions;
}

export function validateScaleOptions(value: unknown): ScaleOptions {
  assertValid(scaleOptions, value, 'expectToScale()');
  return value as ScaleOptions;
}

export function validateMarkOptions(value: unknown): void {
  assertValid(markOptions, value, 'markBlocking()');
}

/** Inline options cross to the workers as data. */
export function validateInlineOptions(value: unknown, source: string): Options {
  const [key] =
    Object.entries(isRecord(value) ? value : {}).find(([, each]) => typeof each === 'function') ?? [];
  if (key) {
    throw new UsageError(
      `${source}: "${key}" is a function, which cannot reach the test workers. Move it to loopguard.config.js.`,
    );
  }
  return validateOptions(value, source);
}
