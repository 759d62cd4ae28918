/** Whether Jest itself is loading this bundle: as a set-up file, which has no parent, or as an environment. */
export function isNamedInJestConfig(): boolean {
  // Jest requires what its config names, so the ES module build is never concerned.
  if (typeof module !== 'object') return false;
  const { parent } = module;
  const isInSandbox = Reflect.has(globalThis, Symbol.for('jest-native-promise'));
  if (parent) return /[/\\]jest-util[/\\]build[/\\]/.test(parent.filename);
  // After `resetModules` a module has no parent either, but by then the test file is the main module.
  return isInSandbox && !require.main;
}
