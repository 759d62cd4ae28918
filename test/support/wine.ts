// Runs Node's Windows build on Linux. The matrix sets up Wine, and names node.exe in LOOPGUARD_E2E_NODE.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Wine shows the whole file system as drive Z. */
export const toWindows = (file) => `Z:${file.replaceAll('/', '\\')}`;
export const fromWindows = (file) => file.replace(/^z:/i, '').replaceAll('\\', '/');

/** Respells a value that is an absolute path, or a `--flag=` with one. */
const respell = (value) =>
  value?.replace(/^(--[\w.-]+=)?(\/[^/]+\/.*)$/, (_, flag = '', file) => flag + toWindows(file));

/** Like `spawn`. Node cannot write to a Unix pipe from Wine, so `print` gets each stream once the process ends. */
export function spawnInWine(program, args, { inherited, env, stdin, ...options }, print) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-wine-'));
  const streams = ['stdout', 'stderr'];
  const files = streams.map((stream) => fs.openSync(path.join(dir, stream), 'a'));
  const own = Object.entries(env).map(([name, value]) => [name, respell(value)]);
  const child = spawn('wine', [program, ...args.map(respell)], {
    ...options,
    env: { ...inherited, ...Object.fromEntries(own), WINEPATH: toWindows(path.dirname(program)) },
    stdio: [stdin, ...files],
  });
  for (const file of files) fs.closeSync(file);
  return child.on('close', () => {
    for (const stream of streams) print(stream, fs.readFileSync(path.join(dir, stream), 'utf8'));
    fs.rmSync(dir, { recursive: true });
  });
}
