/** The key under which the plugin provides `Provided` to the workers. */
export const PROVIDED_KEY = 'loopguard';

export interface Provided {
  topRoot: string;
  /** The plugin's options. */
  inline: unknown;
}
