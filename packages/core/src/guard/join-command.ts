import { RUN_HOOK_ENV } from '../model/journal';
import { exists } from '../support/builtins';
import { ownRequire } from '../support/own-require';
import { withRealFs } from '../support/own-work';

// Read now, since a test may clear the environment.
const hook = process.env[RUN_HOOK_ENV];

/** Lets `run` see the requests of this test worker, and `scan` those of its child processes. */
export function joinCommand(): void {
  if (hook && exists(hook)) withRealFs(() => void ownRequire(hook));
}
