// Express 4 and 5, and so Nest's default adapter. A router keeps no text of its mount path, so that is read
// back from `req.baseUrl` and the parameters that were matched with it.
import { onAssigned } from '../../support/on-assigned';
import type { Request } from '../request';
import { generalize } from '../route';

interface Message {
  baseUrl?: string;
  params?: Record<string, unknown>;
  route?: { path?: unknown };
}

interface Mount {
  url: string;
  params: Message['params'];
  outer: Mount | undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function patternOf(mount: Mount | undefined): string {
  if (!mount) return '';
  const { url, params = {}, outer } = mount;
  const segments = url.slice(outer?.url.length).split('/').map(decode);
  const named = new Set<number>();
  // With `mergeParams`, those of outer mounts are here too.
  const own = Object.entries(params).filter(([name, value]) => outer?.params?.[name] !== value);
  for (const [name, value] of own.reverse()) {
    const parts = [value]
      .flat()
      .filter((part) => typeof part === 'string' && part !== '')
      .join('/')
      .split('/');
    const isFree = (at: number) => !named.has(at);
    const whole = segments.findLastIndex(
      (_, at) => isFree(at) && parts.every((part, i) => segments[at + i] === part),
    );
    const at =
      whole >= 0 ? whole : segments.findLastIndex((each, at) => isFree(at) && each.includes(parts[0]!));
    if (!parts[0] || at < 0) continue;
    const label = /^\d/.test(name) || Array.isArray(value) ? '*' : `:${name}`;
    if (whole < 0) segments[at] = segments[at]!.replace(parts[0], label);
    else parts.forEach((_, i) => ((segments[at + i] = i === 0 ? label : ''), named.add(at + i)));
  }
  const shown = segments.filter(Boolean).map((each) => (/[:*]/.test(each) ? each : generalize(each)));
  return patternOf(outer) + shown.map((each) => `/${each}`).join('');
}

/** Made out here, where no `req` is in reach. */
const patternLater = (mount: Mount | undefined, path: unknown) => () => {
  const [base, own] = [patternOf(mount), [path].flat().map(String).join(',')];
  return base && own === '/' ? base : base + own;
};

export function followExpress(request: Request, message: Message): void {
  let mount: Mount | undefined;
  let isExpress = false;

  function onRoute(route: Message['route']): void {
    if (route?.path) request.pattern = patternLater(mount, route.path);
  }

  onAssigned(message, 'baseUrl', (url = '') => {
    if (!isExpress) onAssigned(message, 'route', onRoute);
    isExpress = true;
    while (mount && !`${url}/`.startsWith(`${mount.url}/`)) mount = mount.outer;
    if (url && url !== mount?.url) mount = { url, params: message.params, outer: mount };
  });
}
