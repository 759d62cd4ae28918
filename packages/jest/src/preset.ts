// `preset: 'loopguard'`. The set-up file keeps the guard on where a pragma or the config picks another environment.
import { ownRequire } from '@loopguard/core/worker';

export const testEnvironment: string = ownRequire.resolve('./jest.cjs');
export const setupFiles: string[] = [ownRequire.resolve('./preload.cjs')];
export const setupFilesAfterEnv: string[] = [ownRequire.resolve('./jest-setup.cjs')];
export const reporters: string[] = ['default', ownRequire.resolve('./jest-reporter.cjs')];

// Jest reads this one.
export default { testEnvironment, setupFiles, setupFilesAfterEnv, reporters };
