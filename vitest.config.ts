import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import projects from './vitest.workspace.ts';

// With this set, Node 20 reads every certificate as it starts. The tests start a thousand processes, and none uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

// An end-to-end test mostly waits for its child process, which often waits too. One more worker keeps the cores busy.
export default defineConfig({ test: { projects, maxWorkers: availableParallelism() + 1 } });
