// What to do about a call, given where it was made and how long it took.
import type { BlockingRule } from '../catalogue/catalogue';
import { AT_START_UP, quickRule, UNDER_MS } from '../catalogue/hints';
import type { CallPath } from '../stack/call-path';
import { isProject, type Frame } from '../stack/frame';
import { asyncTwinOf } from './async-twin';
import { stallHint } from './stall-hint';

export type Hints = Pick<BlockingRule, 'hint' | 'quickHint'>;

/** The cache is filled by a view's first render, which reads files all the same. */
const VIEW_CACHE =
  "call app.enable('view cache'), as NODE_ENV=production does, and app.render each view once at start-up";
/** From this weight, a call that is quick in a test may be so only on the test's input. */
const HEAVY = 50;

/** Express looks a view up, and calls its engine, from this file. */
const isExpressView = ({ script }: Frame) =>
  script.package?.name === 'express' && script.package.file === 'lib/view.js';

/** A library's own platform package, as in `@napi-rs/canvas-linux-x64-gnu`, is that library. */
const isPartOf = (name: string, library: string | undefined) =>
  name === library || name.startsWith(`${library}-`);

/** The user cannot edit the call, so the advice is about their use of the dependency. `entry` is its frame. */
function hintsInDependency(rule: BlockingRule, entry: Frame): Hints {
  const { name } = entry.script.package!;
  const twin = asyncTwinOf(entry);
  if (twin)
    return { hint: `${name}'s ${twin}Sync does this: use its ${twin}, and wait for its promise or callback` };
  const once = rule.changesData ? '' : `, or ${AT_START_UP}`;
  const hint = `${name} makes this call: use ${name} in a worker thread${once}`;
  if (rule.weight >= HEAVY) return { hint };
  const allow = quickRule(rule.api, name);
  return {
    hint: `${hint}; allow quick calls with ${allow}`,
    quickHint: `${name} makes this call, and it is quick: allow it with ${allow}`,
  };
}

/** `packages` are the frames between the call and the project, nearest first. */
export function hintsFor(path: CallPath, packages: Frame[]): Hints {
  const { rule } = path;
  if (rule.marked || rule.api === 'require') return rule;
  if (rule.api.startsWith('fs.') && packages.some(isExpressView)) return { hint: VIEW_CACHE };
  if (rule.api === 'stall') return { hint: stallHint(path, packages) };
  const used = packages.at(-1)?.script.package?.name;
  if (!used || isPartOf(used, rule.library ?? rule.api.slice(0, rule.api.lastIndexOf('.')))) return rule;
  if (rule.dependencyCause) {
    const cause = `${used} ${rule.dependencyCause}: `;
    return { hint: cause + rule.hint, quickHint: rule.quickHint && cause + rule.quickHint };
  }
  // With no caller in the project, the outermost package is only the framework that runs the others.
  return hintsInDependency(rule, path.frames.some(isProject) ? packages.at(-1)! : packages[0]!);
}

/**
 * The hint for the calls of a site. Quick means half of what the suggested rule allows, so that the rule holds on a
 * slower machine too. A call that `mode: 'throw'` stopped has no time to go by.
 */
export function hintOfCalls(
  site: { finding: { hint: string }; quickHint?: string },
  longestMs: number,
): string {
  return (longestMs > 0 && longestMs < UNDER_MS / 2 && site.quickHint) || site.finding.hint;
}
