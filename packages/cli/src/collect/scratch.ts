import fs from 'node:fs';
import path from 'node:path';
import { makeTempFolder } from '@loopguard/core';
import { HOOK_FILE, ORDERS_FILE, type Orders } from '../inject/orders';
import { writeShims } from '../inject/shims';

/** Makes the run's temporary folder. Gives its real path, since that is what Node will call the hook in it. */
export const createScratch = (prefix = 'loopguard-scan-'): string => fs.realpathSync(makeTempFolder(prefix));

/** Fills the run's temporary folder with the hook, and gives its path. */
export function writeHook(orders: Orders): string {
  const hook = path.join(orders.scratch, HOOK_FILE);
  // Not copyFileSync: under Plug'n'Play the original lies in an archive.
  fs.writeFileSync(hook, fs.readFileSync(path.join(orders.dist, 'script-hook.cjs')));
  fs.writeFileSync(path.join(orders.scratch, ORDERS_FILE), JSON.stringify(orders));
  writeShims(orders.scratch);
  return hook;
}
