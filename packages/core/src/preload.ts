// Wraps Node's functions before anything can copy them.
import { loadWithCodeCache } from './code-cache';
import { loadEngine } from './load-engine';

try {
  loadEngine(loadWithCodeCache).watchRealm(globalThis);
} catch {
  // The set-up file tries again and fails the test file with the cause. Vitest waits a minute for a worker that dies here.
}
