// GraphQL. Apollo and most other servers execute with graphql-js, and Yoga with @graphql-tools/executor.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { defineHook, type HookTools } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { exists } from '../../support/builtins';
import { requests, type Request } from '../request';
import { beginNamed, serveToEnd } from '../serve-to-end';
import { operationOf, type Execution } from './graphql-operation';

const begin = (execution: unknown) =>
  beginNamed('graphql', 'graphql', () => operationOf(execution as Execution));

function isRefusal(result: unknown): boolean {
  const { data, errors } = Object(result) as { data?: unknown; errors?: unknown };
  return errors !== undefined && !data;
}

/** The arguments of the call that is running, since `executeSync` may pass them on to `execute`. */
let executing: unknown;

const asOperation = (original: AnyFunction): AnyFunction =>
  function (...args) {
    if (args[0] === executing) return Reflect.apply(original, this, args);
    const outer = executing;
    executing = args[0];
    try {
      return serveToEnd(begin(args[0]), () => Reflect.apply(original, this, args), isRefusal);
    } finally {
      executing = outer;
    }
  };

/** From version 17 on, graphql-js tells of each operation on documented channels. */
function listen(tools: HookTools): void {
  interface Trace {
    result?: unknown;
    error?: unknown;
  }
  const open = new WeakMap<Trace, { request: Request; leave: () => void }>();

  function finish(trace: Trace): void {
    const request = open.get(trace)?.request;
    if (request) requests.end(request, 'error' in trace || isRefusal(trace.result));
  }

  const listeners = {
    start(trace: Trace) {
      const request = begin(trace);
      if (request) open.set(trace, { request, leave: requests.enter(request) });
    },
    end(trace: Trace) {
      open.get(trace)?.leave();
      if ('result' in trace || 'error' in trace) finish(trace);
    },
    asyncEnd: finish,
  };
  for (const operation of ['execute', 'subscribe']) {
    for (const [event, listener] of Object.entries(listeners) as [string, (message: unknown) => void][]) {
      const name = `tracing:graphql:${operation}:${event}`;
      subscribe(name, listener);
      tools.add(listener, () => unsubscribe(name, listener));
    }
  }
}

export const graphql = defineHook({
  name: 'graphql',
  packages: ['graphql', '@graphql-tools/executor'],
  esModules: 'inner',
  withoutIt: 'its operations are not told apart as requests',
  start: listen,
  onModule({ exports, file, package: copy }, { wrap }) {
    if (!/(^|\/)(index|execution\/(execute|subscribe))\.m?js$/.test(file)) return false;
    if (copy!.name === 'graphql' && exists(`${copy!.folder}/diagnostics.js`)) return true;
    if (file.includes('index')) return false;
    for (const name of ['executeSync', 'subscribe']) wrap(exports, name, asOperation);
    return wrap(exports, 'execute', asOperation);
  },
});
