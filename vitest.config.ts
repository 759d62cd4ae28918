import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import projects from './vitest.workspace.ts';

// An end-to-end test mostly waits for its child process, so no core is kept free for the main process.
export default defineConfig({ test: { projects, maxWorkers: availableParallelism() } });
