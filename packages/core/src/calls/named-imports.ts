// A module that has taken a function by name keeps it when the export is replaced. Only its text can tell.
import path from 'node:path';
import type { LoadedModule } from '../patch/loaded-modules';
import { readSource } from '../source/parse';
import { describeScript } from '../stack/frame';
import { packageOf, slashed } from '../support/paths';

/** The module that exports the function. */
export interface Exporter {
  /** Its path, or the name of one of Node's. */
  file: string;
  /** An `import { name }` of it does not follow the change, any more than a destructured `require` does. */
  isFixed: boolean;
}

const stemOf = (file: string) =>
  path.posix.basename(file.replace(/^node:|(\/index)?(\.[cm]?[jt]sx?)?$/g, ''));

/** Runners resolve specifiers in their own ways, so this goes by the name of the package or the file. */
function mayMean(specifier: string, importer: string, exporter: string): boolean {
  const file = slashed(exporter);
  const name = packageOf(file)?.name;
  if (name && (specifier === name || specifier.startsWith(`${name}/`))) return true;
  const target = specifier.startsWith('.') ? slashed(path.resolve(importer, '..', specifier)) : specifier;
  return stemOf(target) === stemOf(file);
}

/** Statements at a module's top level. Each captures the specifier. */
function patternsFor(name: string): Record<'required' | 'imported', RegExp> {
  const word = String.raw`(?<![\w$])${name.replace(/\W/g, '\\$&')}(?![\w$])`;
  const braces = String.raw`\{[^{}]*${word}[^{}]*\}`;
  const specifier = String.raw`['"]([^'"]+)['"]`;
  const call = String.raw`\s*=\s*require\(${specifier}\)`;
  return {
    required: new RegExp(
      String.raw`^(?:const|let|var)\s*(?:${braces}${call}|[\w$]+${call}\.${word}(?!\s*\())`,
      'gm',
    ),
    imported: new RegExp(String.raw`^import\s*(?:[\w$]+\s*,\s*)?${braces}\s*from\s*${specifier}`, 'gm'),
  };
}

/** One of the user's modules that holds a copy of `name`, by its package or its path from the working folder. */
export function findNamedImport(
  name: string,
  exporters: Exporter[],
  modules: LoadedModule[],
): string | undefined {
  const { required, imported } = patternsFor(name);
  const fixed = exporters.filter(({ isFixed }) => isFixed);
  for (const { file, loaded } of modules) {
    const script = describeScript(file, process.cwd());
    if (!['project', 'package'].includes(script.origin) || !/\.[cm]?[jt]sx?$/.test(file)) continue;
    const text = readSource(file);
    if (!text?.includes(name) || exporters.some((exporter) => exporter.file === file)) continue;
    const takes = (part: string, pattern: RegExp, from: Exporter[]) =>
      [...part.matchAll(pattern)].some(([, first, second]) =>
        from.some((exporter) => mayMean((first ?? second)!, file, exporter.file)),
      );
    // A module that is marking the function now has yet to run the lines below.
    const hasRun = loaded ? text : text.split('markBlocking(')[0]!;
    if (takes(hasRun, required, exporters) || takes(text, imported, fixed))
      return script.package?.name ?? script.file;
  }
  return undefined;
}
