#!/usr/bin/env node
import { escapeControls, UsageError } from '@loopguard/core';
import { runCommandLine } from './command-line';

// A reader that has seen enough, such as `head`, does not change the verdict.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  process.exitCode = await runCommandLine(process.argv.slice(2));
} catch (error) {
  // Node's own exit code for a crash is 1, which here means findings.
  process.exitCode = 2;
  console.error(error instanceof UsageError ? escapeControls(error.message) : error);
}
