// Given to `module.register`, where Node has no usable `module.registerHooks`.
import { withAnnouncement, type Loaded } from '../hooks/load-hook';

let wanted: RegExp | undefined;

export function initialize(urlPattern: string): void {
  wanted = new RegExp(urlPattern);
}

export async function load(url: string, context: unknown, next: (...args: unknown[]) => Promise<Loaded>) {
  const loaded = await next(url, context);
  return wanted?.test(url) ? withAnnouncement(url, loaded) : loaded;
}
