// The source maps of a server that was built before it started. Node reads these only under --enable-source-maps,
// which would also change the program's own stack traces.
import { findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { exists, realFs } from '../support/builtins';
import { debug } from '../support/debug';
import { messageOf } from '../support/errors';
import { foldersUpFrom } from '../support/folders';
import { withRealFs } from '../support/own-work';
import { isAbsolute, pathOfScript, realPath } from '../support/paths';
import { percentDecoded } from '../support/text';
import type { Frame } from './frame';

export type Running = Pick<Frame, 'url' | 'line' | 'column' | 'position' | 'scriptHash'>;

interface MapFile {
  map: SourceMap;
  /** The absolute path of one of its sources. */
  pathOf(source: string): string;
}

const LINK = /^\/[/*][#@] sourceMappingURL=([^\s*]+)\s*(\*\/)?\s*$/gm;
/** As in `webpack://shop/./src/a.ts` and `turbopack:///[project]/src/a.ts`. What follows is relative to the project. */
const BUNDLER_PREFIX = /^[\w-]+:\/\/(@[^/]*\/)?[^/]*\/(\[project\]\/)?/;

function findSource(source: string, sourceRoot: string, folder: string): string {
  const named =
    /^[\w-]+:/.test(source) || !sourceRoot ? source : `${sourceRoot.replace(/\/$/, '')}/${source}`;
  if (named.startsWith('file:')) return realPath(pathOfScript(named));
  const name = named.replace(BUNDLER_PREFIX, '').replace(/\?[^/]*$/, '');
  const candidates = foldersUpFrom(folder).flatMap((base) =>
    [name, percentDecoded(name)].map((each) => path.resolve(base, each)),
  );
  // A bundler's own runtime has no file. It is a dependency all the same.
  const isBundlers = named !== name && !name.includes('node_modules/');
  const missing = isBundlers ? path.join(folder, 'node_modules', named.split(':')[0]!, name) : candidates[0]!;
  return realPath(candidates.find(exists) ?? missing);
}

function readMapFile(script: string): MapFile | undefined {
  const link = [...realFs.readFileSync(script, 'utf8').matchAll(LINK)].at(-1)?.[1];
  if (!link) return undefined;
  const inline = /^data:.*?(;base64)?,(.*)$/s.exec(link);
  const file = inline ? script : fileURLToPath(new URL(link, pathToFileURL(script)));
  const text = !inline
    ? realFs.readFileSync(file, 'utf8')
    : inline[1]
      ? Buffer.from(inline[2]!, 'base64').toString()
      : percentDecoded(inline[2]!);
  const payload = JSON.parse(text) as SourceMapPayload;
  // A loader such as tsx has transformed the file once more, and its map is the one for the code that runs.
  const loaded = findSourceMap(script)?.payload;
  if (loaded && loaded.mappings !== payload.mappings) return undefined;
  const paths = new Map<string, string>();
  return {
    map: new SourceMap(payload),
    pathOf(source) {
      if (!paths.has(source)) paths.set(source, findSource(source, payload.sourceRoot, path.dirname(file)));
      return paths.get(source)!;
    },
  };
}

export function createMapFiles() {
  const files = new Map<string, MapFile | undefined>();

  function mapFileOf(url: string): MapFile | undefined {
    if (files.has(url)) return files.get(url);
    files.set(url, undefined);
    const script = pathOfScript(url);
    try {
      if (isAbsolute(script) && /\.[cm]?js$/.test(script)) files.set(url, readMapFile(script));
    } catch (error) {
      debug(`could not read the source map of ${script}: ${messageOf(error)}`);
    }
    return files.get(url);
  }

  /** Gives nothing for a script with no map, and for a place that its map leaves out. */
  return ({ url, line, column }: Running): Running | undefined =>
    withRealFs(() => {
      const file = mapFileOf(url);
      const entry = file?.map.findEntry(line - 1, column - 1);
      if (!entry || !('originalSource' in entry) || !entry.originalSource) return undefined;
      const { originalSource, originalLine, originalColumn } = entry;
      return { url: file!.pathOf(originalSource), line: originalLine + 1, column: originalColumn + 1 };
    });
}

let mapFiles: ReturnType<typeof createMapFiles> | undefined;

/** Only for servers in other processes. A test's baseline knows built code by its built name. */
export function followMapFiles(on: boolean): void {
  mapFiles = on ? (mapFiles ?? createMapFiles()) : undefined;
}

export const askMapFile = (place: Running): Running | undefined => mapFiles?.(place);
