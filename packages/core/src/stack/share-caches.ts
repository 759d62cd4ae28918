// Where test workers and reporters keep what they have worked out from sources.
// Nothing else does: a monitor leaves a server's disk alone.
import path from 'node:path';
import { version } from '../../../../package.json';
import { CODE_CACHE_ENV, RECORDS_ENV } from '../model/environment';
import { places } from '../source/outline';
import { outlines } from '../source/outline-cache';
import { createSourceStore, type SourceStore } from '../source/source-store';
import { realFs } from '../support/builtins';
import { cacheFolderBeside } from '../support/cache-folder';
import { once } from '../support/memo';
import { ownRequire } from '../support/own-require';
import { withRealFs } from '../support/own-work';
import { pathOfScript } from '../support/paths';
import { positions } from './runner-maps';

/** Changes when a file is replaced, even by one with the same time of change, as npm's archives give to all. */
function stampOf(file: string): string {
  const { ino, size, mtimeMs, ctimeMs } = realFs.statSync(file);
  return [file, ino, size, mtimeMs, ctimeMs].join(' ');
}

/** Workers and reporters load different files of one build. */
const engineFile = () => path.join(path.dirname(pathOfScript(import.meta.url)), 'engine.cjs');

/** Stands for the code that works the entries out. */
const makerOfEntries = once(() =>
  [version, ...[engineFile(), ownRequire.resolve('@babel/parser')].map(stampOf)].join(' '),
);

export const lastingCacheFolder = (): string | undefined => cacheFolderBeside(engineFile());

function openStore(name: string, isCommand: boolean, runFolder: string | undefined): SourceStore | undefined {
  // A command changes no file of the project. The run's own folder also serves where node_modules is read-only.
  const folders = [!isCommand && lastingCacheFolder(), runFolder].flatMap((folder) =>
    folder ? path.join(folder, 'sources', name) : [],
  );
  try {
    return createSourceStore(folders, withRealFs(makerOfEntries));
  } catch {
    // With no way to tell whose entries they are, none is used.
    return undefined;
  }
}

/** Without the run's own folder, which may be removed while another thread still writes to it. */
export const openLastingStore = (name: string): SourceStore | undefined => openStore(name, false, undefined);

/** Call for each test file: in watch mode, each of Jest's runs has a folder of its own. */
export function shareCaches(isCommand: boolean): void {
  const runFolder = process.env[CODE_CACHE_ENV] ?? process.env[RECORDS_ENV];
  for (const [name, cache] of Object.entries({ outlines, places, positions }))
    cache.shareThrough(() => openStore(name, isCommand, runFolder));
}

/** Call when a test file ends. Outlines need no saving: each is stored as it is made. */
export function saveCaches(): void {
  places.save();
  positions.save();
}
