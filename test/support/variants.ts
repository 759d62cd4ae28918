// Ways to run the same scenarios: pools, environments, transformers, coverage, entry points and paths.
// LOOPGUARD_E2E_VARIANT picks one. `config`, `args`, `env` and `bare` mean what they do in a scenario.

const babel = {
  presets: ['@babel/preset-typescript'],
  plugins: ['@babel/plugin-transform-dynamic-import', '@babel/plugin-transform-modules-commonjs'],
};
const transform = (transformer, options) => ({ transform: { '\\.[jt]s$': [transformer, options] } });
const swc = (target) => transform('@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target } });
const tsJest = (target) => ({
  config: { transform: { '\\.ts$': 'ts-jest' } },
  files: {
    'tsconfig.json': {
      compilerOptions: { target, module: 'commonjs', esModuleInterop: true, isolatedModules: true },
    },
  },
});
const coverage = (provider) => ({ coverage: { enabled: true, provider, reporter: ['text-summary'] } });
const oddPath = { prefix: 'project-my app [v2] (büro) 项目-' };

/** What every project of a runner starts from. */
export const base = {
  vitest: { config: { globals: true, testTimeout: 60_000, maxWorkers: 1 } },
  jest: {
    config: { watchman: false, cacheDirectory: '<rootDir>/node_modules/.cache', testTimeout: 60_000 },
    args: ['--runInBand'],
    files: { 'babel.config.json': babel },
  },
};

export const variants = {
  vitest: {
    default: {},
    'setup-file': { bare: true, config: { setupFiles: ['loopguard/vitest'] }, traits: { noPlugin: true } },
    threads: { config: { pool: 'threads' }, traits: { thread: true } },
    vmThreads: { config: { pool: 'vmThreads' }, traits: { thread: true, vm: true } },
    vmForks: { config: { pool: 'vmForks' }, traits: { vm: true } },
    'no-isolate': { config: { isolate: false } },
    'imported-setup': {
      bare: true,
      config: { isolate: false, setupFiles: ['./setup.ts'] },
      files: { 'setup.ts': "import 'loopguard/vitest';" },
      traits: { noPlugin: true },
    },
    jsdom: { config: { environment: 'jsdom' }, traits: { dom: true } },
    'happy-dom': { config: { environment: 'happy-dom' }, traits: { dom: true } },
    'coverage-v8': { config: coverage('v8') },
    'coverage-istanbul': { config: coverage('istanbul') },
    'odd-path': oddPath,
  },
  jest: {
    default: {},
    environment: { bare: true, config: { testEnvironment: 'loopguard/jest' } },
    'setup-file': { bare: true, config: { setupFilesAfterEnv: ['loopguard/jest/setup'] } },
    workers: { args: ['--maxWorkers=2'] },
    'worker-threads': { args: ['--maxWorkers=2'], config: { workerThreads: true }, traits: { thread: true } },
    jsdom: { bare: true, config: { testEnvironment: 'loopguard/jest/jsdom' }, traits: { dom: true } },
    'babel-downlevel': {
      files: {
        'babel.config.json': {
          presets: [['@babel/preset-env', { targets: { node: '6' } }], '@babel/preset-typescript'],
        },
      },
      traits: { downlevelled: true },
    },
    'ts-jest': tsJest('es2022'),
    'ts-jest-downlevel': { ...tsJest('es2016'), traits: { downlevelled: true } },
    swc: { config: swc('es2022') },
    'swc-downlevel': { config: swc('es2016'), traits: { downlevelled: true } },
    esm: {
      config: { extensionsToTreatAsEsm: ['.ts'], setupFiles: ['./jest-global.cjs'] },
      env: { NODE_OPTIONS: '--experimental-vm-modules' },
      files: {
        'babel.config.json': { presets: babel.presets },
        'jest-global.cjs': 'globalThis.jest = jest;',
      },
      traits: { nativeEsm: true },
    },
    'coverage-babel': { config: { collectCoverage: true, coverageReporters: ['text-summary'] } },
    'coverage-v8': {
      config: { collectCoverage: true, coverageProvider: 'v8', coverageReporters: ['text-summary'] },
    },
    'reset-modules': { config: { resetModules: true, restoreMocks: true } },
    'open-handles': { args: ['--detectOpenHandles'] },
    'odd-path': oddPath,
  },
};
