// Keeps secrets out of a call's text. This works on the text and not on the source, so that it can also be applied to
// a stored entry or rule that still holds such a literal: both then read the same, and match.
import { hasToken, looksLikePath } from './path-like';

/** Stands for text that is left out. FNV-1a, cut so short that the text cannot be had back from it. */
export function mark(text: string): string {
  let hash = 0x811c9dc5;
  for (const char of text) hash = Math.imul(hash ^ char.codePointAt(0)!, 0x01000193);
  return `~${(hash >>> 12).toString(16).padStart(5, '0')}`;
}

export const isRoute = (text: string): boolean => /^\/[\w/:.*{}?-]*$/.test(text) && !hasToken(text);

/** HTTP methods, the names of digests, flags of `open`, and separators. */
export const PLAIN =
  /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|(sha|md)\d{1,3}(-\d{3})?|[rwa]x?\+?|[\s,;:|]{0,2})$/;

const MARK = /^~[\da-f]{5}$/;
const MARK_AT_END = /~[\da-f]{5}( #\d+)?$/;
const ESCAPED_SEPARATOR = /^(\\[nrtf]|\\u000b|[\s,;:|]){1,2}$/;
/** What can follow a string in printed code. */
const AFTER_STRING = /^($|~[\da-f]{5}|[,:]~|[)\]}.[]|[,:] | ([}?:]|[-+*/%<>=!&|^?]+ |in |instanceof ))/;

const mayBeShown = (text: string) =>
  [PLAIN, MARK, ESCAPED_SEPARATOR].some((kind) => kind.test(text)) ||
  isRoute(text) ||
  looksLikePath(text) ||
  Buffer.isEncoding(text);

/** Whether what follows a quote reads as code, in which every further string opens and closes. */
function readsAsCode(rest: string): boolean {
  const outsideStrings = rest.replace(/(?<=[([ ])'[^']*'/g, '');
  return AFTER_STRING.test(rest) && !outsideStrings.includes("'");
}

/**
 * Where the text of a string that starts at `from` ends: at its closing quote, or at the next `${`.
 * Quotes inside a string are not escaped. So in doubt, all up to the last quote is taken for part of it.
 */
function endOfText(call: string, from: number): number {
  const cutAt = call.search(MARK_AT_END);
  const next = call.slice(from).search(/'|\$\{/);
  if (next < 0) return cutAt < from ? call.length : cutAt;
  const at = from + next;
  if (call[at] === '$') return at;
  const rest = call.slice(at + 1);
  const isEnd = mayBeShown(call.slice(from, at)) ? AFTER_STRING.test(rest) : cutAt < 0 && readsAsCode(rest);
  if (isEnd) return at;
  return cutAt < 0 ? call.lastIndexOf("'") : cutAt;
}

/**
 * Puts a mark in place of each string that is more than a path, a route or a plain word. A command line such as
 * `/bin/mysql -pHunter2` starts as a path does. Applying this twice changes nothing more.
 */
export function withoutSecrets(call: string): string {
  if (!call.includes("'")) return call;
  /** For each `${` that is open, how many braces have opened in it. */
  const depths: number[] = [];
  let shown = '';
  for (let at = 0; at < call.length;) {
    const char = call[at++]!;
    shown += char;
    if (char === '{' && depths.length > 0) depths.push(depths.pop()! + 1);
    const resumesString = char === '}' && depths.at(-1) === 0;
    if (char === '}' && depths.length > 0) depths.push(depths.pop()! - 1);
    if (resumesString) depths.pop();
    else if (char !== "'") continue;

    const end = endOfText(call, at);
    const text = call.slice(at, end);
    const isModule = shown.endsWith("require('") && /^[\w@./#:-]+$/.test(text);
    const closer = /^('|\$\{)?/.exec(call.slice(end))![0];
    shown += (isModule || mayBeShown(text) ? text : mark(text)) + closer;
    if (closer === '${') depths.push(0);
    at = end + closer.length;
  }
  return shown;
}
