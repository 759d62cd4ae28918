import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { realFs } from './builtins';

const onWindows = process.platform === 'win32';
// A test's sandbox may load this file with `fs` mocked.
const nativeRealpath = realFs.realpathSync?.native;

export const slashed = (file: string): string => (file.includes('\\') ? file.replaceAll('\\', '/') : file);

const isWindowsPath = (file: string) => /^([a-z]:[/\\]|\\\\)/i.test(file);
const flavourOf = (file: string) => (isWindowsPath(file) ? path.win32 : path.posix);

export const isAbsolute = (file: string): boolean => flavourOf(file).isAbsolute(file);

/** With forward slashes, on any system. */
export function relativeTo(root: string, file: string): string {
  return slashed(flavourOf(root).relative(root, file));
}

/**
 * Windows takes either slash and either case of a drive letter. Vite writes `c:/a`, and Node also `\\?\C:\a`.
 * All become `C:\a`.
 */
function respelled(file: string): string {
  const plain = file.replace(/^\\\\\?\\(UNC\\)?/, (_, share) => (share ? '\\\\' : ''));
  if (!isWindowsPath(plain)) return file;
  return path.win32.normalize(plain).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

function resolveLinks(file: string): string {
  if (!onWindows) return realFs.realpathSync(file);
  try {
    // Only this one settles the case of names, short names such as RUNNER~1, and drives made with `subst`.
    return nativeRealpath(file);
  } catch {
    // It fails on some RAM disks.
    return realFs.realpathSync(file);
  }
}

/**
 * The one spelling of a path, with links followed as far as it exists. Stacks name real paths, so everything
 * compared with them must too.
 */
export function realPath(file: string): string {
  try {
    return respelled(resolveLinks(file));
  } catch {
    const parent = path.dirname(file);
    const isTop = parent === file || parent === '.';
    return respelled(isTop ? file : path.join(realPath(parent), path.basename(file)));
  }
}

function withoutUrl(name: string): string {
  if (!name.startsWith('file:')) return name.replace(/(\.\w+)\?[^/\\]*$/, '$1');
  try {
    return fileURLToPath(name);
  } catch {
    return name;
  }
}

const windowsScripts = new Map<string, string>();

/** The path in a stack frame, which may be a URL with a query, as `realPath` spells it. */
export function pathOfScript(name: string): string {
  if (!onWindows) return respelled(withoutUrl(name));
  // Node's loader keeps a path as it was typed, and each runner resolves it in a way of its own.
  let file = windowsScripts.get(name);
  if (file === undefined) {
    file = withoutUrl(name).replace(/^\/(?=[a-z]:\/)/i, '');
    if (file.startsWith('//') || isWindowsPath(file)) file = realPath(file);
    windowsScripts.set(name, file);
  }
  return file;
}

/** The package that holds a root-relative file, and the file's path inside it. */
export function packageOf(file: string): { name: string; file: string } | undefined {
  const match = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(?:\/(.*))?$/s.exec(file);
  return match ? { name: match[1]!, file: match[2] ?? '' } : undefined;
}
