import { isInSandbox } from './sandbox-packages';

/** Which of the two builds this is. Jest requires what its config names, so the ES module is never concerned. */
export const isCommonJs = (): boolean => typeof module === 'object';

/** Whether Jest is loading this bundle as a set-up file. */
export function isJestSetupFile(): boolean {
  // After `resetModules` a module has no parent either, but by then the test file is the main module.
  return isCommonJs() && isInSandbox() && !module.parent && !require.main;
}

/** Whether Jest itself is loading this bundle: as a set-up file, an environment or a reporter. */
export const isNamedInJestConfig = (): boolean =>
  isJestSetupFile() || (isCommonJs() && /[/\\]jest-util[/\\]build[/\\]/.test(module.parent?.filename ?? ''));
