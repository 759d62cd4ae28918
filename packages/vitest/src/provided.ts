// What the plugin and its workers agree on.
import type { InlineOptions } from '@loopguard/core';

/** The key under which the plugin provides `Provided` to the workers. */
export const PROVIDED_KEY = 'loopguard';
export const INLINE_SOURCE = 'the options of the Vitest plugin';

/** The set-up file beside another file of this package, spelt as in Vitest's config. */
export const setupFileBeside = (file: string): string =>
  file.replaceAll('\\', '/').replace(/[^/]+$/, 'vitest.js');

export interface Provided {
  topRoot: string;
  inline: InlineOptions;
  mayBeReported: boolean;
}
