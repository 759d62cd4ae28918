// Whether a dependency has a `load` beside its `loadSync`. A hint names only what is known to exist.
import { loadedModules } from '../patch/loaded-modules';
import type { Frame } from '../stack/frame';
import { realFs } from '../support/builtins';
import { packageOf, slashed } from '../support/paths';

function propertyOf(holder: unknown, key: string): unknown {
  try {
    return Object(holder) === holder ? Reflect.get(holder as object, key) : undefined;
  } catch {
    // A mocked module refuses names that it lacks.
    return undefined;
  }
}

/** Looks at the exports of the package's modules, and at the methods of the class that the frame belongs to. */
function isAmongExports({ script, typeName = 'default' }: Frame, name: string): boolean {
  const hasBoth = (holder: unknown) =>
    [`${name}Sync`, name].every((key) => typeof propertyOf(holder, key) === 'function');
  return loadedModules()
    .filter(({ file, loaded }) => loaded && packageOf(slashed(file))?.name === script.package?.name)
    .flatMap(({ exports }) => [exports, propertyOf(exports, typeName)])
    .some((holder) => hasBoth(holder) || hasBoth(propertyOf(holder, 'prototype')));
}

/** Nothing lists the ES modules that Node loads itself, so their text has to tell. */
function isExportedInText({ script }: Frame, name: string): boolean {
  try {
    const declaration = new RegExp(`^export (async )?(function|const) ${name}\\b`, 'm');
    return declaration.test(realFs.readFileSync(script.path, 'utf8'));
  } catch {
    return false;
  }
}

/** For the frame of a package's `loadSync`, gives `load` if the package has that too. */
export function asyncTwinOf(frame: Frame): string | undefined {
  const name = /(\w+)Sync$/.exec(frame.name)?.[1];
  return name && (isAmongExports(frame, name) || isExportedInText(frame, name)) ? name : undefined;
}
