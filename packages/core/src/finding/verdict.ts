import { describeSite, type Site } from './site';
import type { Settings } from '../rules/settings';
import type { CallPath } from '../stack/call-path';
import { isProject, type Frame } from '../stack/frame';
import { originalOf } from '../stack/original';
import { privately } from '../support/privately';
import { decide } from '../rules/match';

export interface Verdict {
  settings: Settings;
  /** An allow rule hides it. */
  allowed: boolean;
  /** Absent for a call that is allowed, or outside `include`. */
  site?: Site;
}

function isIncluded({ include, testFile }: Settings, frames: Frame[]): boolean {
  if (!include) return true;
  const inTestFile = (frame: Frame) =>
    originalOf(frame).script.path === testFile || frame.script.path === testFile;
  const counted = frames.filter((frame) => isProject(frame) && !(frame.waiting && inTestFile(frame)));
  return (
    counted.length === 0 ||
    counted.some((frame) => !inTestFile(frame) && include(originalOf(frame).script.file))
  );
}

function judge(path: CallPath, settings: Settings): Verdict {
  if (!isIncluded(settings, path.frames)) return { settings, allowed: false };
  const { allowed, denial } = decide(settings, path.rule.api, path.frames);
  return { settings, allowed, site: allowed ? undefined : describeSite(path, settings, denial) };
}

/** What the settings say about a call path. It is worked out once. */
export function verdictOf(path: CallPath, settings: Settings): Verdict {
  if (path.verdict?.settings !== settings) path.verdict = privately(() => judge(path, settings));
  return path.verdict;
}
