// `node --import loopguard/register app.js`
import { isMainThread } from 'node:worker_threads';
import { sayMonitorIsOff } from '../support/notices';
import { loadEngine } from './load-engine';

// Workers inherit the flag, and blocking is what they are for.
if (isMainThread) {
  try {
    const engine = loadEngine();
    // `import 'loopguard/register'` in the program's own text comes after its other imports have been compiled.
    if (engine.monitor(globalThis).active) engine.nodeImports.watchProgram(!isPreloaded());
  } catch (error) {
    sayMonitorIsOff(error);
  }
}

function isPreloaded(): boolean {
  return /loopguard.register/.test(`${process.execArgv.join()} ${process.env.NODE_OPTIONS}`);
}
