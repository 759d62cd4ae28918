// A path as a route shows it: with no value of the client's.
import { hasToken } from '../../support/path-like';
import { percentDecoded } from '../../support/text';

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

/** Like `generalize`, and puts `:name` for each segment that holds the value of a parameter. */
export function withParameterNames(path: string, parameters: object): string {
  const segments = path.split('/').map((text) => ({ text, decoded: percentDecoded(text), label: '' }));
  for (const [name, value] of Object.entries(parameters).reverse()) {
    const label = /^\d/.test(name) || Array.isArray(value) ? '*' : `:${name}`;
    const lastWith = (holds: (decoded: string) => boolean) =>
      segments.findLast((segment) => !segment.label && holds(segment.decoded));
    const texts = [value].flat().filter((text): text is string => typeof text === 'string' && text !== '');
    // A slash in a value was either encoded, or lies between two segments.
    for (const part of texts.flatMap((text) =>
      lastWith((each) => each.includes(text)) ? text : text.split('/'),
    )) {
      const segment = part && (lastWith((each) => each === part) ?? lastWith((each) => each.includes(part)));
      if (segment) segment.label = label;
    }
  }
  return segments
    .map(({ text, label }) => label || generalize(text))
    .join('/')
    .replace(/(\/\*)+/g, '/*');
}
