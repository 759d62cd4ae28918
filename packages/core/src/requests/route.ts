// The text of a route. It comes from outside, so it is short, holds no value of the client's, and is one of few.
import { hasToken } from '../support/path-like';

const MAX_LENGTH = 200;
/** Paths have less room than a framework's patterns, so that a crawl cannot crowd those out. */
const ROOM = { pattern: 1000, path: 200 };
const known = { pattern: new Set<string>(), path: new Set<string>() };

export function forgetRoutes(): void {
  known.pattern.clear();
  known.path.clear();
}

/** Without the origin, the query, the fragment and `;` parameters. */
export const pathOfUrl = (url: string): string =>
  url.replace(/^[a-z][\w+.-]*:\/\/[^/?#]*/i, '').replace(/[?#;].*/s, '') || '/';

function looksLikeId(segment: string): boolean {
  // A version or a standard, such as `v2`, `v1.0` or `oauth2`, is a word.
  if (/^v\d+(\.\d+)?$|^[a-z]+\d$/i.test(segment) && segment.length < 12) return false;
  const stem = segment.replace(/\.[a-z][a-z0-9]{1,4}$/i, '');
  const digits = stem.replace(/\D/g, '').length;
  return (
    /^[-+]?\d[\d.,:_-]*$|[@=]|%40|%3d|[_-]\d+$/i.test(stem) ||
    (digits > 0 && (/^[\da-f-]{6,}$/i.test(stem) || digits >= 3 || (digits >= 2 && stem.length >= 8))) ||
    (/^[\w-]{16,}$/.test(stem) && (stem.match(/[a-z][A-Z]/g) ?? []).length >= 4) ||
    hasToken(segment) ||
    segment.length > 40
  );
}

/** Puts `:id` for each segment that looks like a number, an id or a token. */
export const generalize = (path: string): string =>
  path.replace(/[^/]+/g, (segment) => (looksLikeId(segment) ? ':id' : segment));

export function routeText(method: string, url: string, pattern: string | undefined): string {
  const verb = /^[A-Z-]{1,20}$/i.test(method) ? method.toUpperCase() : 'OTHER';
  const kind = pattern === undefined ? 'path' : 'pattern';
  const route = `${verb} ${pattern ?? generalize(pathOfUrl(url))}`.slice(0, MAX_LENGTH);
  if (known[kind].size < ROOM[kind]) known[kind].add(route);
  return known[kind].has(route) ? route : '(other routes)';
}
