import { isProject, type Frame } from '../stack/frame';
import { originalOf, runtimeNamesOf, sourceFunctionOf } from '../stack/original';
import type { Rule, RuleFields } from '../model/public-types';
import { fileMatcher, listOf, nameMatcher } from './globs';

export interface CompiledRule {
  fields: RuleFields;
  /** The index of the nearest frame that matches: `Infinity` for a rule with only `api`, nothing for no match. */
  distance(api: string, frames: Frame[]): number | undefined;
}

/** Matches `file` and `function` on one frame. */
function frameMatcher(fields: RuleFields, root: string): (frame: Frame) => boolean {
  const file = fields.file === undefined ? undefined : fileMatcher(fields.file, root);
  const name = fields.function === undefined ? undefined : nameMatcher(fields.function);
  // `**/*.js` is not meant to match a framework's own files, which lie under every handler.
  const reachesPackages = !file || listOf(fields.file!).some((glob) => glob.includes('node_modules'));
  return (frame) => {
    if (!isProject(frame) && !(frame.script.origin === 'package' && reachesPackages)) return false;
    if (file && !file(originalOf(frame).script.file)) return false;
    if (!name) return true;
    if (isProject(frame)) return sourceFunctionOf(frame).names.some(name);
    // A dependency is parsed only for a rule that points at it.
    const pointedAt = file || fields.package !== undefined;
    return runtimeNamesOf(frame).some(name) || (!!pointedAt && sourceFunctionOf(frame).names.some(name));
  };
}

export function compileRule(rule: Rule, root: string): CompiledRule {
  const fields = typeof rule === 'string' ? { file: rule } : rule;
  const api = fields.api === undefined ? undefined : nameMatcher(fields.api);
  const inPackage = fields.package === undefined ? undefined : nameMatcher(fields.package);
  const onFrame =
    fields.file === undefined && fields.function === undefined ? undefined : frameMatcher(fields, root);
  return {
    fields,
    distance(called, frames) {
      if (api && !api(called)) return undefined;
      let nearest = Infinity;
      if (inPackage) {
        // Only packages between the call and the project: allowing Express does not allow its handlers.
        nearest = frames.findIndex(
          (frame) => isProject(frame) || (!!frame.script.package && inPackage(frame.script.package.name)),
        );
        if (nearest < 0 || isProject(frames[nearest]!)) return undefined;
      }
      const index = onFrame ? frames.findIndex(onFrame) : Infinity;
      return index < 0 ? undefined : Math.min(nearest, index);
    },
  };
}

function nearestOf(rules: readonly CompiledRule[], api: string, frames: Frame[]) {
  let best: { rule: CompiledRule; distance: number } | undefined;
  for (const rule of rules) {
    const distance = rule.distance(api, frames);
    if (distance !== undefined && (!best || distance < best.distance)) best = { rule, distance };
  }
  return best;
}

/** The frame nearest the call decides, and `deny` wins a tie. */
export function decide(
  rules: { allow: readonly CompiledRule[]; deny: readonly CompiledRule[] },
  api: string,
  frames: Frame[],
): { allowed: boolean; denial?: { rule: CompiledRule; distance: number } } {
  const allow = nearestOf(rules.allow, api, frames);
  const denial = nearestOf(rules.deny, api, frames);
  return { allowed: !!allow && (!denial || allow.distance < denial.distance), denial };
}
