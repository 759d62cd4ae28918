import { realFs } from '../support/builtins';
import { packageOf, pathOfScript, slashed } from '../support/paths';
import { withRealFs } from '../support/own-work';

interface Manifest {
  name?: string;
  dependencies?: object;
  optionalDependencies?: object;
}

const manifests = new Map<string, Manifest | undefined>();

function read(folder: string): Manifest | undefined {
  try {
    const text = withRealFs(() => realFs.readFileSync(`${folder}/package.json`, 'utf8'));
    const { name, dependencies, optionalDependencies } = JSON.parse(text) as Manifest;
    return { name: typeof name === 'string' ? name : undefined, dependencies, optionalDependencies };
  } catch {
    return undefined;
  }
}

/** The folder's package.json, if it has one that can be read. */
export function manifestIn(folder: string): Manifest | undefined {
  if (!manifests.has(folder)) manifests.set(folder, read(folder));
  return manifests.get(folder);
}

/** The folder of the installed package that holds a path or URL. */
export function packageFolderOf(script: string): string | undefined {
  const path = slashed(pathOfScript(script));
  const found = packageOf(path);
  return found && path.slice(0, path.length - found.file.length).replace(/\/$/, '');
}
