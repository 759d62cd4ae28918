import type { Insertion } from './insertions';

/** Lines for the user to add. */
export interface Advice {
  /** A sentence that leads up to the lines. */
  intro: string;
  lines: string[];
  /** The tests are guarded without these lines. */
  optional?: boolean;
}

/** With no insertions and no advice, the config is set up already. */
export interface Edit {
  insertions: Insertion[];
  advice?: Advice[];
  /** The paths and globs of Jest projects whose configs lie in other files. */
  projects?: string[];
}
