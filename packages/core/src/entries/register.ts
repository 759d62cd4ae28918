// `node --import loopguard/register app.js`
import { isMainThread } from 'node:worker_threads';
import { loadEngine } from './load-engine';

// Workers inherit the flag, and blocking is what they are for.
if (isMainThread) loadEngine().monitor(globalThis);
