// A test file's side of `hangMs`.
import type { Mode } from '../model/public-types';

export interface HangSettings {
  hangMs?: number;
  mode: Mode;
  collecting: boolean;
  root: string;
}

export interface Hangs {
  /** The settings have changed. */
  update(): void;
  end(): void;
}

export function watchForHangs(_testFile: string, _getSettings: () => HangSettings): Hangs {
  return { update() {}, end() {} };
}
