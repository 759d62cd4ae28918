// Among Jest's `setupFiles`, it wraps Node's functions before another set-up file can copy them.
import { loadEngine } from '@loopguard/core/worker';

loadEngine().watchRealm(globalThis);
