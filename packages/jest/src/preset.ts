// `preset: 'loopguard'`. The set-up file keeps the guard on where a pragma or the config picks another environment.
import { ownRequire } from '@loopguard/core/worker';

export default {
  testEnvironment: ownRequire.resolve('./jest.cjs'),
  setupFiles: [ownRequire.resolve('./preload.cjs')],
  setupFilesAfterEnv: [ownRequire.resolve('./jest-setup.cjs')],
  reporters: ['default', ownRequire.resolve('./jest-reporter.cjs')],
};
