// What the settings make of a call.
import type { Group, RuleFields } from '../model/public-types';
import { allowedUnderMs, decide, matchesOf, type Circumstances, type Matches } from '../rules/match';
import type { Settings } from '../rules/settings';
import { isIncluded, isMadeByTestCode } from '../rules/test-code';
import type { CallPath } from '../stack/call-path';
import { isProject } from '../stack/frame';
import { describeSite, type Site } from './site';

/** The option that keeps a call from being a finding. */
export type HiddenBy = 'include' | 'only' | 'allow';

export interface Verdict {
  hiddenBy?: HiddenBy;
  group: Group;
  /** The deny rule that an allow rule for this site would lose to. */
  deniedBy?: RuleFields;
  /** From how long no allow rule holds for it, if one with `underMs` would for a quick call. */
  limitMs?: number;
}

/** What is the same for every call along a path. Each part is worked out on first need. */
interface Known {
  isIncluded: boolean;
  isTest: boolean;
  matches?: Matches;
  site?: Site;
}

const caches = new WeakMap<Settings, WeakMap<CallPath, Known>>();

function knownOf(path: CallPath, settings: Settings): Known {
  let cache = caches.get(settings);
  if (!cache) caches.set(settings, (cache = new WeakMap()));
  let known = cache.get(path);
  if (!known) {
    // Whoever awaits a query need not have made it: the application may have returned it to a test.
    const frames = path.frames.slice(0, path.awaitedFrom);
    known = { isIncluded: isIncluded(frames, settings), isTest: isMadeByTestCode(frames, settings) };
    cache.set(path, known);
  }
  return known;
}

export function verdictOf(path: CallPath, call: Circumstances, settings: Settings): Verdict {
  const known = knownOf(path, settings);
  const group = known.isTest ? 'test' : call.route === undefined ? 'app' : 'request';
  if (!known.isIncluded) return { group, hiddenBy: 'include' };
  if (settings.only === 'requests' ? group !== 'request' : settings.only === 'app' && group === 'test')
    return { group, hiddenBy: 'only' };
  const { allowed, denial } = decide((known.matches ??= matchesOf(settings, path)), call);
  if (allowed) return { group, hiddenBy: 'allow' };
  const nearest = path.frames.findIndex(isProject);
  return {
    group,
    limitMs: allowedUnderMs(known.matches, call),
    deniedBy: denial && (nearest < 0 || denial.distance <= nearest) ? denial.rule.fields : undefined,
  };
}

export function siteOf(path: CallPath, settings: Settings): Site {
  return (knownOf(path, settings).site ??= describeSite(path, settings));
}
