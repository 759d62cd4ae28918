// Next's `app/**/route.*` and SvelteKit's `+server.*`, whose handlers a test calls directly. The folders are the route.
import path from 'node:path';
import { defineHook } from '../../hooks/hook';
import { manifestIn } from '../../patch/manifests';
import type { Wrap } from '../../patch/registry';
import { isRefusal } from '../http/exchange';
import { beginNamed, serveToEnd } from '../serve-to-end';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** `file` is relative to its package. Gives nothing for one that lies in no folder of routes. */
export function routeOfFile(file: string): string | undefined {
  const folders = file.split('/');
  const top = folders.pop()!.startsWith('+') ? 'routes' : 'app';
  const inSource = folders.findIndex((name, at) => name === top && folders[at - 1] === 'src');
  const start = inSource >= 0 ? inSource : folders.indexOf(top);
  if (start < 0) return undefined;
  // Groups, and Next's slots, are no part of a URL.
  const segments = folders.slice(start + 1).filter((name) => !/^\(.*\)$|^@/.test(name));
  return `/${segments.join('/')}`;
}

/** The folders above the package, such as a container's /app, say nothing of the route. */
function relativeToPackage(file: string): string {
  let folder = path.posix.dirname(file);
  while (!manifestIn(folder) && folder !== path.posix.dirname(folder)) folder = path.posix.dirname(folder);
  return file.startsWith(`${folder}/`) ? file.slice(folder.length + 1) : file;
}

const asRoute =
  (method: string, route: string): Wrap =>
  (original) =>
    function (...args) {
      const request = beginNamed('http', method, () => route);
      return serveToEnd(request, () => Reflect.apply(original, this, args), isRefusal);
    };

export const routeFiles = defineHook({
  name: 'route files',
  packages: [],
  projectFiles: /\/(?:app\/(?:.*\/)?route|\+server)\.[cm]?[jt]sx?(?:$|\?)/,
  withoutIt: 'their handlers serve no request',
  onModule({ exports, file }, { wrap }) {
    const route = routeOfFile(relativeToPackage(file));
    if (route === undefined) return false;
    return (
      METHODS.filter((method) => method in exports && wrap(exports, method, asRoute(method, route))).length >
      0
    );
  },
});
