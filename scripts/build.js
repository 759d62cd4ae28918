// Builds dist/ from the workspaces. `--no-types` skips the declarations, which take most of the time.
import fs from 'node:fs';
import { build } from 'tsup';
import ts from 'typescript';

/** What users load, as ESM and CJS. Each stands alone, since test sandboxes evaluate them again and again. */
const entryPoints = {
  index: 'packages/entry/src/loopguard.ts',
  register: 'packages/core/src/entries/register.ts',
  vitest: 'packages/vitest/src/setup.ts',
  'vitest-plugin': 'packages/vitest/src/plugin.ts',
  jest: 'packages/jest/src/environment.ts',
  'jest-jsdom': 'packages/jest/src/jsdom.ts',
  'jest-setup': 'packages/jest/src/setup.ts',
  'jest-reporter': 'packages/jest/src/reporter.ts',
  'jest-preset': 'packages/jest/src/preset.ts',
};

/** Loaded by path with Node's own `require`, outside any sandbox. */
const internals = {
  engine: 'packages/core/src/entries/engine.ts',
  preload: 'packages/jest/src/preload.ts',
  scale: 'packages/core/src/entries/scale.ts',
  'source-reader': 'packages/core/src/entries/source-reader.ts',
  watchdog: 'packages/core/src/hangs/watchdog.ts',
  'vitest-preload': 'packages/vitest/src/preload.ts',
  'jest-driver': 'packages/cli/src/inject/jest-driver.ts',
  'jest-observer': 'packages/cli/src/inject/jest-observer.ts',
  'run-preload': 'packages/cli/src/run/preload.ts',
  'script-hook': 'packages/cli/src/inject/hook.ts',
  'start-runner': 'packages/cli/src/inject/start-runner.ts',
};

/** The command, what it runs in place of Vitest's program, and what Vitest's main process or Node imports by path. */
const programs = {
  cli: 'packages/cli/src/main.ts',
  'vitest-driver': 'packages/cli/src/inject/vitest-driver.ts',
  'import-hooks': 'packages/core/src/entries/import-hooks.ts',
  'vitest-global-setup': 'packages/vitest/src/global-setup.ts',
};

const common = {
  config: false,
  target: 'node20',
  splitting: false,
  silent: true,
  removeNodeProtocol: false,
  external: [/^@jest\//, /^vite(st)?($|\/)/],
  noExternal: [/^@loopguard\//],
};
// `createRequire` takes a path as well as a URL. tsup's own shim reads `document` under jsdom.
const cjs = { format: 'cjs', define: { 'import.meta.url': '__filename' } };
/** For a default import, esbuild copies every property of the module, which costs each test worker 5 ms. */
const directBuiltIns = {
  name: 'direct-built-ins',
  setup(builder) {
    const namespace = 'built-in';
    builder.onResolve({ filter: /^node:(fs|path|timers|vm)$/ }, ({ path }) => ({ path, namespace }));
    builder.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `export default process.getBuiltinModule('${path}');`,
    }));
  },
};
/** Each `require` of a built-in also brings all its ES exports up to date, which nothing here needs. */
const noRequireOfBuiltIns = {
  name: 'no-require-of-built-ins',
  renderChunk: (code) => ({
    code: code.replace(/^(var \w+ = )require(\("node:\w+"\);)$/gm, '$1process.getBuiltinModule$2'),
  }),
};

/** TypeScript writes the declarations and tsup only joins them. Given sources, it would read all types anew for each folder. */
async function buildTypes() {
  const outDir = 'dist/unjoined';
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  // `npm run typecheck` checks the types. Doing so here too would take most of the build's time.
  const emitting = { noCheck: true, noEmit: false, emitDeclarationOnly: true, rootDir: '.', outDir };
  const program = ts.createProgram(Object.values(entryPoints), { ...options, ...emitting });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0)
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));

  const declarationOf = (source) => `./${outDir}/${source.replace(/\.ts$/, '.d.ts')}`;
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
  const paths = mapValues(options.paths, (sources) => sources.map(declarationOf));
  const dts = { only: true, entry: mapValues(entryPoints, declarationOf), compilerOptions: { paths } };
  await build({ ...common, format: ['esm', 'cjs'], entry: entryPoints, dts });
  fs.rmSync(outDir, { recursive: true });
}

const { 'jest-reporter': reporter, ...others } = entryPoints;

fs.rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...common, format: 'esm', entry: entryPoints }),
  build({
    ...common,
    ...cjs,
    entry: { ...others, vitest: 'packages/vitest/src/required.ts' },
  }),
  build({
    ...common,
    ...cjs,
    entry: { ...internals, 'jest-reporter': reporter },
    esbuildPlugins: [directBuiltIns],
    plugins: [noRequireOfBuiltIns],
  }),
  build({ ...common, format: 'esm', entry: programs }),
  process.argv.includes('--no-types') || buildTypes(),
]);

// Under `automock`, Jest prefers a file in a neighbouring __mocks__ to a generated mock, whose
// expectNoBlocking would never run its callback.
fs.mkdirSync('dist/__mocks__');
fs.writeFileSync('dist/__mocks__/index.cjs', "module.exports = jest.requireActual('../index.cjs');\n");
