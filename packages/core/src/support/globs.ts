import type Picomatch from 'picomatch';
import { ownRequire } from './own-require';
import { isAbsolute, realPath, relativeTo, slashed } from './paths';

export type Matcher = (text: string) => boolean;

export const listOf = <T>(value: T | readonly T[]): readonly T[] =>
  Array.isArray(value) ? (value as T[]) : [value as T];

/** A list matches what any entry matches, less what an entry with a leading `!` does. */
function anyOf(patterns: readonly string[], compile: (pattern: string) => Matcher): Matcher {
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!')).map(compile);
  const unwanted = patterns.filter((pattern) => pattern.startsWith('!')).map((p) => compile(p.slice(1)));
  const onlyExcludes = wanted.length === 0 && unwanted.length > 0;
  return (text) =>
    (onlyExcludes || wanted.some((matches) => matches(text))) && !unwanted.some((matches) => matches(text));
}

/** For functions, packages and APIs, where `*` stands for any text. */
export function nameMatcher(patterns: string | readonly string[]): Matcher {
  return anyOf(listOf(patterns), (pattern) => {
    if (!pattern.includes('*')) return (text) => text === pattern;
    const parts = pattern.split(/\*+/).map((part) => part.replace(/[^\w]/g, '\\$&'));
    const expression = new RegExp(`^${parts.join('.*')}$`, 's');
    return (text) => expression.test(text);
  });
}

/** A path or glob as its writer spelt it, made relative to the root with forward slashes. */
export function normalizeGlob(pattern: string, root: string): string {
  let glob = slashed(pattern).replace(/^<rootDir>\//, '');
  if (isAbsolute(glob)) {
    const relative = relativeTo(root, glob);
    glob = relative.startsWith('../') ? relativeTo(root, realPath(glob)) : relative;
  }
  const parts: string[] = [];
  for (const part of glob.normalize().split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/') || '**';
}

function compileGlob(glob: string): Matcher {
  let matches: Matcher | undefined;
  const isPattern = /[*?{]/.test(glob);
  // A compiled glob takes 18 kB, and most rules of a long list are about other folders.
  const folder = /^[^*?{]*(?=\/)/.exec(glob)?.[0] ?? '';
  return (name) => {
    const file = name.normalize();
    if (file === glob || file.startsWith(`${glob}/`)) return true;
    if (!isPattern || !file.startsWith(folder)) return false;
    // Brackets and parentheses are folder names in many frameworks, so they stand for themselves.
    const escaped = glob.replace(/[()[\]!+@|]/g, '\\$&');
    // A glob that ends in a bare `*` names the files of one folder. Any other may name folders.
    const globs = /(^|\/)\*$/.test(glob) ? [escaped] : [escaped, `${escaped}/**`];
    matches ??= (ownRequire('picomatch') as typeof Picomatch)(globs, { dot: true, windows: false });
    // `**` also reaches linked workspaces above the root.
    return matches(glob.startsWith('**') ? file.replace(/^(\.\.\/)+/, '') : file);
  };
}

/** Matches root-relative files. A folder stands for everything in it. */
export function fileMatcher(patterns: string | readonly string[], root: string): Matcher {
  return anyOf(listOf(patterns), (pattern) => compileGlob(normalizeGlob(pattern, root)));
}
