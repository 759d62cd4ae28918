// What to do about a call, given where it was made.
import type { CallPath } from '../stack/call-path';
import type { Frame } from '../stack/frame';

const CAUSES = {
  regexp: [
    'a regular expression',
    'limit the length of its input, and remove nested or overlapping repeats such as (a+)+',
  ],
  json: ['JSON', 'parse or send less at a time, stream it, or do it in a worker thread'],
  intl: [
    'Intl',
    'its first use loads locale data, once per process: make the formatter at start-up and reuse it',
  ],
} as const;

/** The hint for a site that blocked again in one process, which rules out a cost of first use. */
export const hintWhenRepeated = (hint: string): string =>
  hint.replace(
    CAUSES.intl[1],
    'reuse one Intl formatter or collator, which toLocaleString and localeCompare do not, or give it less at a time',
  );

const nameOf = (frame: Frame | undefined) => frame?.script.package?.name;

/** Express looks a view up, and calls its engine, from this file. */
const isExpressView = ({ script }: Frame) =>
  script.package?.name === 'express' && script.package.file === 'lib/view.js';

/** A library's own platform package, as in `@napi-rs/canvas-linux-x64-gnu`, is that library. */
const isPartOf = (name: string, library: string | undefined) =>
  name === library || name.startsWith(`${library}-`);

/** `packages` are the frames between the call and the project, nearest first. */
export function hintFor({ rule, cause }: CallPath, packages: Frame[]): string {
  if (rule.marked || rule.api === 'require') return rule.hint;
  if (rule.api.startsWith('fs.') && packages.some(isExpressView))
    return "turn on Express's view cache, as NODE_ENV=production does: app.enable('view cache')";
  const entry = packages.at(-1);
  const used = nameOf(entry);
  if (cause) {
    const [what, advice] = CAUSES[cause];
    if (!used) return `the time went into ${what}: ${advice}`;
    const inside = `the time went into ${what} inside ${nameOf(packages[0])}`;
    return `${inside}: ${cause === 'intl' ? 'use it once at start-up, to load locale data' : `give ${used} less input, or upgrade or replace it`}`;
  }
  if (!used || isPartOf(used, rule.library ?? rule.api.slice(0, rule.api.lastIndexOf('.')))) return rule.hint;
  if (rule.dependencyHint) return `${used} ${rule.dependencyHint}`;
  const called = /(\w+)Sync$/.exec(entry!.name)?.[1];
  if (called)
    return `${used}'s ${called}Sync does this: use its asynchronous form, or call it once at start-up`;
  if (rule.api === 'stall')
    return `the time went into ${used}: give it less at a time, use its asynchronous API, or call it in a worker thread`;
  return `${used} makes this call: use its asynchronous API if it has one, call it once at start-up, or replace it`;
}
