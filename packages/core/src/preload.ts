// Wraps Node's functions before anything can copy them.
import { loadWithCodeCache } from './code-cache';
import { loadEngine } from './load-engine';

loadEngine(loadWithCodeCache).watchRealm(globalThis);
