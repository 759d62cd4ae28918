import fs from 'node:fs';
import path from 'node:path';
import { makeTempFolder } from '@loopguard/core';
import { HOOK_FILE, ORDERS_FILE, SHIM_FOLDER, type Orders } from '../inject/orders';

const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** Each starts the `node` that the PATH would give without it, for a script that has overwritten NODE_OPTIONS. */
const shimsFor = (folder: string, hook: string): Record<string, string> =>
  process.platform === 'win32'
    ? { 'node.cmd': `@node.exe --require "%~dp0..\\${HOOK_FILE}" %*\r\n` }
    : {
        node: `#!/bin/sh
PATH=$(set -f; IFS=:; for each in $PATH; do [ "$each" = ${quoted(folder)} ] || printf '%s:' "$each"; done)
PATH=\${PATH%:} exec node --require ${quoted(hook)} "$@"
`,
      };

/** Node names a module by its real path, and the hook is looked for under the same name. */
export const createScratch = (): string => fs.realpathSync(makeTempFolder('loopguard-scan-'));

/** Fills the run's temporary folder with the hook, and gives its path. */
export function writeHook(orders: Orders): string {
  const [hook, folder] = [HOOK_FILE, SHIM_FOLDER].map((name) => path.join(orders.scratch, name)) as [
    string,
    string,
  ];
  // Not copyFileSync: under Plug'n'Play the original lies in an archive.
  fs.writeFileSync(hook, fs.readFileSync(path.join(orders.dist, 'script-hook.cjs')));
  fs.writeFileSync(path.join(orders.scratch, ORDERS_FILE), JSON.stringify(orders));
  fs.mkdirSync(folder);
  for (const [name, text] of Object.entries(shimsFor(folder, hook)))
    fs.writeFileSync(path.join(folder, name), text, { mode: 0o700 });
  return hook;
}
