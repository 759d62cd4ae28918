import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { realFs } from './builtins';

export const slashed = (file: string): string => file.replaceAll('\\', '/');

const isWindowsPath = (file: string) => /^([a-z]:[/\\]|\\\\)/i.test(file);
const flavourOf = (file: string) => (isWindowsPath(file) ? path.win32 : path.posix);

export const isAbsolute = (file: string): boolean => flavourOf(file).isAbsolute(file);

/** With forward slashes, on any system. */
export function relativeTo(root: string, file: string): string {
  return slashed(flavourOf(root).relative(root, file));
}

/** The path in a stack frame, which may be a URL with a query. */
export function pathOfScript(name: string): string {
  if (!name.startsWith('file:')) return name.replace(/(\.\w+)\?[^/\\]*$/, '$1');
  try {
    return fileURLToPath(name);
  } catch {
    return name;
  }
}

/** Follows links as far as the path exists. Stacks name real paths, so everything compared with them must too. */
export function realPath(file: string): string {
  try {
    return realFs.realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file || parent === '.' ? file : path.join(realPath(parent), path.basename(file));
  }
}

/** The package that holds a root-relative file, and the file's path inside it. */
export function packageOf(file: string): { name: string; file: string } | undefined {
  const match = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(?:\/(.*))?$/s.exec(file);
  return match ? { name: match[1]!, file: match[2] ?? '' } : undefined;
}
