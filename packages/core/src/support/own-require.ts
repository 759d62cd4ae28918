import type Module from 'node:module';

/** Node's own `module`. Jest hands out a subclass whose `createRequire` stays inside the sandbox. */
export function realModule(): typeof Module {
  const found = process.getBuiltinModule('node:module');
  const parent = Object.getPrototypeOf(found) as typeof Module;
  return 'createRequire' in parent ? parent : found;
}

/** Node's own `require`, from this package: no runner transforms, mocks or resets what it loads. */
export const ownRequire = realModule().createRequire(import.meta.url);
