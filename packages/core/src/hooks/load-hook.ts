// What Node's ES module loader runs for each module. On older versions of Node that is in a thread of its own.
import { withLastLine } from './last-line';

/** The key on `node:module` of the function that a module calls when it has run. */
export const ANNOUNCE_KEY = 'loopguard.moduleLoaded';

export interface Loaded {
  format?: string | null;
  source?: string | ArrayBuffer | NodeJS.TypedArray;
}

/** Matches the URLs of the modules in these packages, which may be installed under an alias such as `hono4`. */
export const urlPatternOf = (names: string[]): string =>
  String.raw`/node_modules/(?:${names.join('|')})(?:[\d_-][^/]*)?/(?!.*/node_modules/)`;

export function withAnnouncement<Result extends Loaded>(url: string, loaded: Result): Result {
  const { format, source } = loaded;
  if (format !== 'module' || !source) return loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source);
  const imports = `import loopguard$ from 'node:module'; import * as exports$ from ${JSON.stringify(url)};`;
  const announce = `loopguard$[Symbol.for('${ANNOUNCE_KEY}')]`;
  const call = (rebind: string) => `${imports} ${announce}?.(import.meta.url, exports$, ${rebind});`;
  return { ...loaded, source: withLastLine(code, call) };
}
