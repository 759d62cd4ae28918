import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { node } from '../support/project';
import { temporaryFolder } from './cache';

/** The bytes of an addon, built from a file in this folder for the Node under test. */
export function compileAddon(source: string): Buffer {
  const headers = path.resolve(fs.realpathSync(node), '../../include/node');
  const output = path.join(temporaryFolder(), 'addon.node');
  const flags = ['-std=c++20', '-shared', '-fPIC', '-w', `-I${headers}`];
  execFileSync('g++', [...flags, '-o', output, path.join(import.meta.dirname, source)]);
  return fs.readFileSync(output);
}
