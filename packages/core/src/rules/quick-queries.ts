// A rule such as `{ api: 'libsql.*', underMs: 20 }` allows a quick query wherever it comes from. Such a query needs no
// stack, which would cost more than the query itself.
import type { BlockingRule } from '../catalogue/catalogue';
import type { CompiledRule } from './match';
import type { Settings } from './settings';

const limits = new WeakMap<Settings, Map<BlockingRule, number>>();

const asksNothingOfCaller = ({ fields }: CompiledRule) =>
  Object.keys(fields).every((key) => ['api', 'underMs', 'reason'].includes(key));

function findLimit(query: BlockingRule, { allow, deny }: Settings): number {
  if (deny.some((rule) => rule.matchesApi(query))) return 0;
  const rules = allow.filter((rule) => asksNothingOfCaller(rule) && rule.matchesApi(query));
  return Math.max(0, ...rules.map(({ fields }) => fields.underMs ?? Infinity));
}

/** Under how many milliseconds every such query is allowed. Gives 0 where its caller or its route may decide. */
export function allowedAnywhereUnderMs(query: BlockingRule, settings: Settings): number {
  let known = limits.get(settings);
  if (!known) limits.set(settings, (known = new Map<BlockingRule, number>()));
  if (!known.has(query)) known.set(query, findLimit(query, settings));
  return known.get(query)!;
}
