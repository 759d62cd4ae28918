// The pattern at which a router or a middleware is mounted. Before router 2.3, Express keeps no text of it.
import { createHiddenField } from '../../support/hidden-field';
import { withParameterNames } from './paths';

export interface Layer {
  route?: { path: unknown };
  /** From router 2.3 on. */
  rawPath?: unknown;
  /** Before that: the part of a URL that it matched last, and the parameters in it. */
  path?: string;
  params?: object;
  match(path: string): unknown;
}

/** What `use` was given. */
export const mountPaths = createHiddenField<unknown>();

/** For a layer that was made before loopguard loaded. `app.param` may have rewritten the values that Express has. */
function guessPattern(layer: Layer): string {
  const probe = Object.create(layer) as Layer;
  if (layer.path === undefined || !probe.match(layer.path)) return '/*';
  const pattern = withParameterNames(layer.path, probe.params ?? {});
  if (Object.keys(probe.params ?? {}).length > 0 || pattern === '') mountPaths.set(layer, pattern || '/');
  return pattern;
}

export const isFixedText = (pattern: string): boolean => !/[:*({?+\\]/.test(pattern);

/** Of a list, the path that the request came by, where that can be told. */
function chooseAmong(paths: string[], baseUrl: unknown): string {
  const url = String(baseUrl).toLowerCase();
  const fixed = paths.filter((path) => url.endsWith(path.toLowerCase().replace(/\/$/, '')));
  return fixed.sort((a, b) => b.length - a.length)[0] ?? paths.filter((path) => !isFixedText(path)).join(',');
}

/** Without a slash at its end, so the root's is empty. */
export function mountPatternOf(layer: Layer, message: { baseUrl?: unknown }): string {
  const given = layer.rawPath ?? mountPaths.get(layer) ?? guessPattern(layer);
  if (given === '/') return '';
  // A regular expression brings slashes of its own.
  if (typeof given !== 'string' && !Array.isArray(given)) return (given as RegExp).toString();
  const pattern = Array.isArray(given) ? chooseAmong(given.flat().map(String), message.baseUrl) : given;
  return pattern.replace(/\/$/, '');
}
