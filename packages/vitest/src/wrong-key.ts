// Vitest ignores a plugin that is put anywhere but under `plugins`.
import { UsageError } from '@loopguard/core';

const LINE = 'plugins: [loopguard()], beside `test` and not inside it';
const worker = (globalThis as { __vitest_worker__?: { config: { setupFiles?: string[] } } })
  .__vitest_worker__;

export function refuseAsSetupFile(): void {
  if (!worker?.config.setupFiles?.some((file) => /[/\\]dist[/\\]vitest-plugin\.c?js$/.test(file))) return;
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
    process.env.VITEST && !worker && !process.argv.some((arg) => /^(--project|-p$)/.test(arg));
  if (isExpected && !isUsed) process.off('exit', warnUnused).once('exit', warnUnused);
}

export function noteUsed(): void {
  isUsed = true;
  process.off('exit', warnUnused);
}
