// A worker words a hint from one call. Only the whole run shows whether the cost comes back.
import { BUILT_INS } from '../catalogue/catalogue';
import { INTL_FIRST_USE } from '../catalogue/hints';

/** The hint for a site that blocked again in one process, which rules out a cost of first use. */
export const hintWhenRepeated = (hint: string): string =>
  hint.replace(
    INTL_FIRST_USE,
    'reuse one Intl formatter or collator, which toLocaleString and localeCompare do not, or give it less at a time',
  );

/**
 * The hint for a site that blocked only in a route's first request. The usual fix stays as the second choice: later
 * requests may just have taken another branch.
 */
export function hintWhenFirstOnly(hint: string, api: string): string {
  const usual = hint.replace(/,? or do this once at start-up$/, '');
  const changesData = BUILT_INS.some((rule) => rule.api === api && rule.changesData);
  if (changesData || /start-up|view cache|\ballow (it|quick)\b/.test(usual)) return hint;
  // What was found, as in "the time went into JSON: ", stays in front.
  const found = /^the time went into .*?: /.exec(usual)?.[0] ?? '';
  return `${found}do this once at start-up; if it depends on the request, ${usual.slice(found.length)}`;
}
