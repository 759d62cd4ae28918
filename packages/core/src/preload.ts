// Wraps Node's functions before anything can copy them.
import { loadEngine } from './load-engine';

loadEngine().watchRealm(globalThis);
