import path from 'node:path';
import type { BlockingRule } from '../catalogue/catalogue';
import { pathOf } from '../catalogue/targets';
import { exists } from '../support/builtins';
import { couldBeSecret, looksLikePath } from '../support/path-like';
import { isAbsolute, relativeTo } from '../support/paths';

/** The path or program to show for a call, if it is one. A path under the root is relative to it. */
export function shownTarget(rule: BlockingRule, given: string, root: string): string | undefined {
  if (rule.target !== pathOf) return given;
  const relative = isAbsolute(given) ? relativeTo(root, given) || '.' : given;
  // `path.resolve(key)` is no path for starting with the root.
  const text = relative.startsWith('..') ? given : relative;
  if (looksLikePath(text) || exists(given)) return text;
  const isInFolder = path.dirname(text) !== '.' && exists(path.dirname(given));
  return isInFolder && !couldBeSecret(text) ? text : undefined;
}
