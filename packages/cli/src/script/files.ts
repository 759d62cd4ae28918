import fs from 'node:fs';
import path from 'node:path';
import { isRecord } from '@loopguard/core';

/** Empty for what is no small, readable file. The script itself will report that. */
export function readFile(file: string | undefined): string {
  try {
    return file && fs.statSync(file).size < 1e6 ? fs.readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
}

export function scriptsIn(dir: string | undefined): Record<string, unknown> {
  try {
    const { scripts } = JSON.parse(readFile(dir && path.join(dir, 'package.json')).trim()) as {
      scripts: unknown;
    };
    return isRecord(scripts) ? scripts : {};
  } catch {
    return {};
  }
}
