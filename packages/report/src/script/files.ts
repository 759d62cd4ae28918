import fs from 'node:fs';
import path from 'node:path';
import { isRecord, parseJson } from '@loopguard/core';

/** Empty for what is no small, readable file. The script itself will report that. */
export function readFile(file: string | undefined): string {
  try {
    const stats = file ? fs.statSync(file) : undefined;
    return stats?.isFile() && stats.size < 1e6 ? fs.readFileSync(file!, 'utf8') : '';
  } catch {
    return '';
  }
}

function tableIn(dir: string | undefined, key: string): Record<string, unknown> {
  try {
    const manifest = parseJson(readFile(dir && path.join(dir, 'package.json')).trim(), 'package.json');
    return isRecord(manifest) && isRecord(manifest[key]) ? manifest[key] : {};
  } catch {
    return {};
  }
}

export const scriptsIn = (dir: string | undefined): Record<string, unknown> => tableIn(dir, 'scripts');

export const dependsOn = (dir: string, name: string): boolean =>
  ['dependencies', 'devDependencies'].some((key) => Object.hasOwn(tableIn(dir, key), name));
