// Vitest ignores a plugin that is put anywhere but under `plugins`.
import { UsageError } from '@loopguard/core';
import { placeInSetupFiles, workerState } from './worker-state';

const LINE = 'plugins: [loopguard()], beside `test` and not inside it';

export function refuseAsSetupFile(): void {
  if (placeInSetupFiles(import.meta.url) < 0) return;
  throw new UsageError(
    "'loopguard/vitest/plugin' is no set-up file. Write: test: { setupFiles: ['loopguard/vitest'] }",
  );
}

function warnUnused(): void {
  process.stderr.write(`loopguard: no test was guarded: Vitest never loaded the plugin. Write: ${LINE}\n`);
}

let isUsed = false;

export function noteCreated(): void {
  // A test may import the config, and a project that is filtered out loads no plugins.
  const isExpected =
    process.env.VITEST && !workerState() && !process.argv.some((arg) => /^(--project|-p$)/.test(arg));
  if (isExpected && !isUsed) process.off('exit', warnUnused).once('exit', warnUnused);
}

export function noteUsed(): void {
  isUsed = true;
  process.off('exit', warnUnused);
}
