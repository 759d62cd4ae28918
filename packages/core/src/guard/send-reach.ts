import { reachedCalls } from '../calls/reached-calls';
import { EVENTS_ENV } from '../model/environment';
import type { Reach } from '../model/reach';
import type { Settings } from '../rules/settings';
import { realFs } from '../support/builtins';
import { withRealFs } from '../support/own-work';

// Read now, since a test may clear the environment.
const eventsFile = process.env[EVENTS_ENV];

/** Tells `scan` which calls a test file has made, and under which options. An ordinary run sends nothing. */
export function sendReach({
  root,
  testFile,
  setupFiles,
  allow,
  deny,
  includeGlobs,
  testFiles,
}: Settings): void {
  const calls = reachedCalls;
  if (!calls || !eventsFile || !testFile) return;
  withRealFs(() => {
    const reach: Reach = {
      root,
      testFile,
      setupFiles,
      allow: allow.map(({ fields }) => fields),
      deny: deny.map(({ fields }) => fields),
      include: includeGlobs,
      testFiles: testFiles.map(({ glob }) => glob),
      calls: calls.take(),
    };
    try {
      realFs.writeFileSync(eventsFile, `${JSON.stringify({ type: 'reach', ...reach })}\n`, { flag: 'a' });
    } catch {
      // The scan has ended, and this is a process that one of its tests left behind.
    }
  });
}
