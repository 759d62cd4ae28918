// Koa, with @koa/router or koa-router. They note the pattern on the context, which Node's `req` does not lead to.
import { replaceOnce } from '../../patch/registry';
import { onAssigned } from '../../support/on-assigned';
import type { Request } from '../request';
import { generalize, pathOfUrl } from '../route';
import { requestOf } from '../servers';

interface Context {
  req: { url?: string };
  _matchedRoute?: unknown;
}

function follow(request: Request, context: Context): void {
  onAssigned(context, '_matchedRoute', (pattern) => {
    // A router's own middleware matches by a pattern that nobody wrote.
    if (typeof pattern !== 'string' || /\((\.\*|\[\^\\?\/\]\*)\)$|\{\/?\*rest\}$/.test(pattern)) return;
    // koa-mount takes its prefix off the URL while its application runs.
    const [whole, rest] = [pathOfUrl(request.url), pathOfUrl(context.req.url ?? '').replace(/^\/$/, '')];
    const mount = whole.endsWith(rest) ? whole.slice(0, whole.length - rest.length).replace(/\/$/, '') : '';
    request.pattern = mount && pattern === '/' ? generalize(mount) : generalize(mount) + pattern;
  });
}

export function followKoa(exports: unknown): void {
  const { default: Koa = exports } = (exports ?? {}) as { default?: unknown };
  const { prototype } = (Koa ?? {}) as { prototype?: object };
  if (!prototype || !Object.hasOwn(prototype, 'createContext')) return;
  replaceOnce(
    prototype,
    'createContext',
    (original) =>
      function (...args) {
        const context = original.apply(this, args) as Context;
        const request = requestOf(context.req);
        if (request) follow(request, context);
        return context;
      },
  );
}
