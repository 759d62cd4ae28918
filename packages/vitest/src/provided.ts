import type { InlineOptions } from '@loopguard/core';

/** The key under which the plugin provides `Provided` to the workers. */
export const PROVIDED_KEY = 'loopguard';
export const INLINE_SOURCE = 'the options of the Vitest plugin';

export interface Provided {
  topRoot: string;
  inline: InlineOptions;
}
