import { debuglog } from 'node:util';

/** Prints a line under `NODE_DEBUG=loopguard`. */
export const debug: (text: string) => void = debuglog('loopguard').bind(undefined, '%s');
