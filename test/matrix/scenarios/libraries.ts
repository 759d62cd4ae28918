import { importLook, look, lookedOnce } from '../../e2e/scenarios/shared';
import { fails, passes } from '../../support/scenario';

const tracing = `
  const { FsInstrumentation } = require('@opentelemetry/instrumentation-fs');
  const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');

  const fs = require('fs');
  if (!fs.spans) {
    fs.spans = new InMemorySpanExporter();
    const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(fs.spans)] });
    provider.register();
    fs.instrumentation = new FsInstrumentation();
    fs.instrumentation.setTracerProvider(provider);
    require('fs');
  }
`;

/** Jest's sandbox hides \`require\` from the instrumentation, so there it starts from the environment. */
const afterTheGuard = {
  vitest: { bare: true, config: { setupFiles: ['loopguard/vitest', './load-tracing.ts'] } },
  jest: { config: { testEnvironment: './environment.cjs' } },
};

const traced = (order, setUp) => ({
  name: `OpenTelemetry's fs instrumentation, loaded ${order} the guard`,
  files: {
    ...look,
    'tracing.cjs': tracing,
    'load-tracing.ts': `import { createRequire } from 'node:module';\ncreateRequire(import.meta.url)('./tracing.cjs');`,
    'environment.cjs': `
      module.exports = class extends require('loopguard/jest').default {
        async setup() {
          await super.setup();
          require('./tracing.cjs');
        }
      };
    `,
  },
  source: `import fs from 'node:fs';\n${importLook}`,
  tests: {
    'a call is found once': fails('fs.spans.reset(); look();', lookedOnce),
    'and traced': passes(
      `expect(fs.spans.getFinishedSpans().map((span) => span.name)).toContain('fs statSync');`,
    ),
    'a load is no finding': passes(`await import('fs-extra'); await import('ejs');`),
    'nor is asynchronous work': passes(
      `await fs.promises.readFile('package.json'); console.log(new Error('a'));`,
    ),
    'turning it off leaves the guard on': fails('fs.instrumentation.disable(); look();', lookedOnce),
  },
  ...setUp,
});

const msw = (order, setUp) => ({
  name: `MSW, started ${order} the guard`,
  files: {
    ...look,
    'msw.ts': `
      import { http, HttpResponse } from 'msw';
      import { setupServer } from 'msw/node';
      import { look } from './src/look';

      setupServer(
        http.get('http://localhost/quiet', () => HttpResponse.json(1)),
        http.get('http://localhost/blocking', () => HttpResponse.json(look())),
      ).listen({ onUnhandledRequest: 'error' });
    `,
  },
  source: `
    const get = async (path) => (await fetch('http://localhost' + path)).json();
    test.concurrent('a concurrent culprit', async () => void (await get('/blocking')));
    test.concurrent('its neighbour', async () => void (await get('/quiet')));
  `,
  tests: {
    'a concurrent culprit': fails(lookedOnce),
    'its neighbour': passes(),
    'a mocked request': passes(`expect(await get('/quiet')).toBe(1);`),
    'a handler that blocks': fails(`await get('/blocking');`, lookedOnce),
  },
  bare: true,
  ...setUp,
});

export default ({ runner, mock }) => {
  const setupFiles = (...files) =>
    runner === 'vitest'
      ? { config: { setupFiles: files.map((file) => file ?? 'loopguard/vitest') } }
      : {
          config: {
            setupFilesAfterEnv: files.map((file) => file ?? 'loopguard/jest/setup'),
            // MSW depends on packages that are ES modules only.
            transform: { '\\.m?[jt]s$': 'babel-jest' },
            transformIgnorePatterns: ['/node_modules/(?!until-async|rettime|@open-draft)'],
          },
        };
  const memfs =
    runner === 'vitest'
      ? `async () => ({ default: (await import('memfs')).fs })`
      : `() => require('memfs').fs`;
  return [
    {
      name: 'memfs',
      files: look,
      source: `
        import fs from 'node:fs';
        import zlib from 'node:zlib';
        import { vol } from 'memfs';
        ${importLook}

        ${mock}.mock('node:fs', ${memfs});
        beforeEach(() => vol.fromJSON({ './only-in-memory': 'a' }));
      `,
      tests: {
        'is no finding': passes(`look(); expect(fs.readFileSync('only-in-memory', 'utf8')).toBe('a');`),
        'leaves the guard on': fails(`(function zip() {\nzlib.gzipSync('a'); // @zip\n})();`, {
          api: 'zlib.gzipSync',
          at: 'zip',
          function: 'zip',
        }),
      },
    },
    msw('before', setupFiles('./msw.ts', null)),
    msw('after', setupFiles(null, './msw.ts')),
    traced('before', { env: { NODE_OPTIONS: '--require ./tracing.cjs' } }),
    traced('after', afterTheGuard[runner]),
  ];
};
