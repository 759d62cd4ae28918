import fs from 'node:fs';
import path from 'node:path';
import { HOOK_FILE, SHIM_FOLDER } from './orders';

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

export function writeShims(scratch: string): void {
  const folder = path.join(scratch, SHIM_FOLDER);
  fs.mkdirSync(folder);
  for (const [name, text] of Object.entries(shimsFor(folder, path.join(scratch, HOOK_FILE))))
    fs.writeFileSync(path.join(folder, name), text, { mode: 0o700 });
}
