import path from 'node:path';
import { manifestIn, packageFolderOf } from '../patch/manifests';

/** The end of a name such as `@node-rs/argon2-linux-x64-gnu` or `@libsql/darwin-arm64`. */
const PLATFORM = /[-/](linux(musl)?|darwin|macos|win32|windows|android|freebsd|openbsd|openharmony)-[\w-]+$/;

function nearestName(folder: string): string | undefined {
  const parent = path.dirname(folder);
  return manifestIn(folder)?.name ?? (parent === folder ? undefined : nearestName(parent));
}

/**
 * The name by which users know an addon. One in a package for a single platform belongs to the package that
 * depends on it, which is among `loaders`: the files that led to its being loaded.
 */
export function packageOfAddon(file: string, loaders: string[]): string {
  const name = nearestName(packageFolderOf(file) ?? path.dirname(file)) ?? path.basename(file, '.node');
  if (!PLATFORM.test(name)) return name;
  for (const loader of loaders) {
    const folder = packageFolderOf(loader);
    const manifest = folder === undefined ? undefined : manifestIn(folder);
    if (manifest?.name && name in { ...manifest.dependencies, ...manifest.optionalDependencies })
      return manifest.name;
  }
  return name.replace(PLATFORM, '').replace(/^@([^/]+)$/, '$1');
}
