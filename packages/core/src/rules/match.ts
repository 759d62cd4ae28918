import type { CallPath } from '../stack/call-path';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, runtimeNamesOf, placeOf } from '../stack/original';
import type { Rule, RuleFields } from '../model/public-types';
import { withoutSecrets } from '../support/call-text';
import { fileMatcher, listOf, nameMatcher } from '../support/globs';

export interface CompiledRule {
  fields: RuleFields;
  matchesApi(called: CallPath['rule']): boolean;
  /** The index of the nearest frame that matches: `Infinity` for a rule about no frame, nothing for no match. */
  distance(path: CallPath): number | undefined;
  /** The fields that can differ between two calls along one path. */
  holdsFor(call: Circumstances): boolean;
}

export interface Circumstances {
  route?: string;
  /** The routes of the requests around that one. */
  outerRoutes?: string[];
  /** Without the time spent unscheduled. */
  ms: number;
}

export interface Match {
  rule: CompiledRule;
  distance: number;
}

/** What a finding along this path has as its `call`. */
export function callOf({ rule, frames, subject }: CallPath, urgency?: 'optional'): string | undefined {
  const nearest = frames.slice(subject).find(isProject);
  const place = nearest && placeOf(nearest, urgency);
  return rule.api === 'stall' || rule.api === 'busy-wait' ? place?.body : place?.call;
}

/** What stored entries and rules may have in its place. */
export function formerCallOf(path: CallPath, urgency?: 'optional'): string | undefined {
  const nearest = path.frames.slice(path.subject).find(isProject);
  const place = nearest && placeOf(nearest, urgency);
  return callOf(path, urgency) === place?.call ? place?.formerCall : undefined;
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
    if (isProject(frame)) return placeOf(frame).names.some(name);
    // A dependency is parsed only for a rule that points at it.
    const pointedAt = file || fields.package !== undefined;
    return runtimeNamesOf(frame).some(name) || (!!pointedAt && placeOf(frame).names.some(name));
  };
}

/** Matches what the patterns with a leading `!` take out. */
const exceptionsOf = (patterns: string | readonly string[]) =>
  nameMatcher(listOf(patterns).flatMap((pattern) => (pattern.startsWith('!') ? pattern.slice(1) : [])));

/** Of nested requests, one has to match, and none may be taken out. */
function routeMatcher(patterns: string | readonly string[]): (call: Circumstances) => boolean {
  const [matches, isExcepted] = [nameMatcher(patterns), exceptionsOf(patterns)];
  return ({ route, outerRoutes = [] }) => {
    const routes = route === undefined ? [] : [route, ...outerRoutes];
    return routes.some(matches) && !routes.some(isExcepted);
  };
}

export function compileRule(rule: Rule, root: string): CompiledRule {
  const fields = typeof rule === 'string' ? { file: rule } : rule;
  const matcherOf = (patterns: RuleFields['api']) =>
    patterns === undefined ? undefined : nameMatcher(patterns);
  const [api, inPackage] = [fields.api, fields.package].map(matcherOf);
  const route = fields.route === undefined ? undefined : routeMatcher(fields.route);
  const calls: (string | undefined)[] = listOf(fields.call ?? []).map(withoutSecrets);
  const onFrame =
    fields.file === undefined && fields.function === undefined ? undefined : frameMatcher(fields, root);
  // A rule that excepts a call by its name is not undone by what the call was once known as.
  const isExcepted = exceptionsOf(fields.api ?? []);

  function packageDistance({ rule: { library }, frames }: CallPath): number | undefined {
    if (!inPackage) return Infinity;
    if (library !== undefined && inPackage(library)) return 0;
    // Only packages between the call and the project: allowing Express does not allow its handlers.
    const index = frames.findIndex(
      (frame) => isProject(frame) || (!!frame.script.package && inPackage(frame.script.package.name)),
    );
    return index < 0 || isProject(frames[index]!) ? undefined : index;
  }

  const matchesApi = ({ api: called, alias }: CallPath['rule']) =>
    !api || api(called) || (!!alias && api(alias) && !isExcepted(called));

  return {
    fields,
    matchesApi,
    distance(path) {
      if (!matchesApi(path.rule)) return undefined;
      const ofPackage = packageDistance(path);
      if (ofPackage === undefined) return undefined;
      const ofFrame = onFrame ? path.frames.findIndex(onFrame) : Infinity;
      if (ofFrame < 0) return undefined;
      if (fields.call === undefined) return Math.min(ofPackage, ofFrame);
      // Code has stars and bangs of its own, so it is no pattern.
      const isIt = calls.includes(callOf(path)) || calls.includes(formerCallOf(path));
      const nearest = path.subject ?? path.frames.findIndex(isProject);
      return isIt && (!onFrame || ofFrame <= nearest) ? Math.min(ofPackage, ofFrame, nearest) : undefined;
    },
    holdsFor: (call) => (!route || route(call)) && (fields.underMs === undefined || call.ms < fields.underMs),
  };
}

export interface Matches {
  allow: Match[];
  deny: Match[];
}

/** The rules that match a path, the nearest first. */
export function matchesOf(rules: Record<keyof Matches, readonly CompiledRule[]>, path: CallPath): Matches {
  const among = (list: readonly CompiledRule[]) =>
    list
      .map((rule) => ({ rule, distance: rule.distance(path) }))
      .filter((match): match is Match => match.distance !== undefined)
      .sort((a, b) => (a.distance === b.distance ? 0 : a.distance - b.distance));
  return { allow: among(rules.allow), deny: among(rules.deny) };
}

/** From how long an allow rule with `underMs` no longer holds for a call, if one would for a quick call. */
export function allowedUnderMs(matches: Matches, call: Circumstances): number | undefined {
  const limits = matches.allow.flatMap(({ rule }) =>
    rule.fields.underMs !== undefined && rule.holdsFor({ ...call, ms: 0 }) ? rule.fields.underMs : [],
  );
  return limits.length > 0 ? Math.max(...limits) : undefined;
}

/** The frame nearest the call decides, and `deny` wins a tie. */
export function decide(matches: Matches, call: Circumstances): { allowed: boolean; denial?: Match } {
  const holds = ({ rule }: Match) => rule.holdsFor(call);
  const [allow, denial] = [matches.allow.find(holds), matches.deny.find(holds)];
  return { allowed: !!allow && (!denial || allow.distance < denial.distance), denial };
}
