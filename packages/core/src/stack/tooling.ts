// What tells the test runner's own work from that of the code under test.

/** Packages that only pass a call on. Whoever called them made it. */
export const RELAYS =
  /^(@vitest\/spy|tinyspy|jest-mock|sinon|graceful-fs|shimmer|@opentelemetry\/(api|context-async-hooks|instrumentation(-fs)?))$/;

/** Parts of Node that call a function which they were given. */
export const NODE_RELAYS =
  /^node:(events|async_hooks|diagnostics_channel|timers|util|internal\/(timers|util|process\/task_queues|async_local_storage\/.*|streams\/(fast-utf8-stream|operators)|test_runner\/mock\/mock))$/;

export const RUNNERS =
  /^(vitest|@vitest\/.*|vite-node|tinypool|jest|jest-(circus|cli|config|diff|each|environment-.*|haste-map|jasmine2|leak-detector|matcher-utils|message-util|resolve|runner|runtime|snapshot|util|worker)|@jest\/.*|expect|mocha)$/;

/** A runner's services, module loaders, and test libraries that quote the source. Whatever they call, short of the project's code, is their work. */
export const SERVICES =
  /^(@jest\/(transform|console|snapshot-utils)|jest-(snapshot|message-util|resolve)|@vitest\/(snapshot|mocker|coverage-.*)|babel-jest|ts-jest|import-fresh|jiti|@swc\/jest|(@cspotcode\/)?source-map-support|@testing-library\/dom|dom-testing-library|code-excerpt|callsite-record)$/;

/** What gives tests a browser's globals. */
export const DOM_ENVIRONMENTS = /^(jsdom|happy-dom)$/;

/** What transforms run on. With no frame of the project on the stack, that is what they are doing. */
export const COMPILERS = /^(@babel\/.*|babel-.*|gensync|browserslist|istanbul-.*|@jridgewell\/.*)$/;

/** The files of frameworks that pass a request on from one middleware to the next, as `package/file`. */
export const DISPATCHERS =
  /^(router|koa-compose|@koa\/router|express[^/]*\/lib\/router)\/|^hono\/.*\b(compose|hono-base)\.js$|^fastify\/lib\/hooks\.js$/;

/** Frameworks that read their own build during a first request, which is their way of loading modules. */
export const LAZY_FRAMEWORKS = /^next$/;

/** Node's functions that load a module or print to the console. */
export const NODE_SERVICES = /^node:internal\/(modules|console|source_map|bootstrap\/realm)\b/;

/** A runner's functions that load a module, or run a mock factory or a fixture. */
export const RUNNER_LOADERS =
  /^_?(require(Module|Actual|Mock|InternalModule)\w*|generate(Auto)?Mock|import(Mock|Actual)|loadEsmModule|(call|resolve)FunctionMock|resolveFixtureFunction)$/;

/** What a runner transforms a module with, which is no part of loading it in production. */
export const TRANSFORMERS =
  /^(@jest\/transform|babel-jest|ts-jest|@swc\/jest|jiti|tsx|ts-node|jest-(resolve|haste-map|snapshot))$/;
