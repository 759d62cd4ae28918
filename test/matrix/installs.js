// The installs that the matrix runs in. Each is a folder of its own with these packages and the packed loopguard.

const libraries = { dayjs: '1', express: '5', ejs: '3', 'fs-extra': '11', 'graceful-fs': '4' };
const babel = {
  '@babel/core': '7',
  '@babel/plugin-transform-dynamic-import': '7',
  '@babel/plugin-transform-modules-commonjs': '7',
  '@babel/preset-typescript': '7',
};
const transformers = {
  '@babel/preset-env': '7',
  '@swc/core': '1',
  '@swc/jest': '0.2',
  'ts-jest': '29',
  typescript: '5.9',
};

const vitest = (version) => ({
  ...libraries,
  vitest: version,
  '@vitest/coverage-istanbul': version,
  '@vitest/coverage-v8': version,
  'happy-dom': '20',
  jsdom: '26',
});
const jest = (version) => ({ ...libraries, ...babel, jest: version, 'jest-environment-jsdom': version });

export const installs = {
  'vitest-3': { packages: vitest('3.2') },
  'vitest-4.0': { packages: { ...libraries, vitest: '4.0' } },
  'vitest-4': { packages: { ...vitest('4'), '@vitest/browser-playwright': '4', playwright: '1' } },
  'vitest-5': { packages: vitest('5') },
  'jest-29': { packages: { ...jest('29.7'), ...transformers } },
  'jest-30.0': { packages: jest('30.0') },
  'jest-30': { packages: { ...jest('30'), ...transformers } },
  pnpm: { manager: 'pnpm', packages: { ...jest('30'), vitest: '4' } },
  libraries: {
    packages: {
      ...jest('30'),
      vitest: '4',
      '@opentelemetry/api': '1',
      '@opentelemetry/instrumentation-fs': '0.30',
      '@opentelemetry/sdk-trace-node': '2',
      memfs: '4',
      msw: '2',
    },
  },
  native: {
    packages: { jest: '30', ...babel, vitest: '4', 'better-sqlite3': '12', deasync: '0.1' },
    compile: ['better-sqlite3', 'deasync'],
  },
};
