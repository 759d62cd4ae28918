// The name of a route is text from outside. So it is short, and one of few.

export const OTHER_ROUTES = '(other routes)';

const MAX_LENGTH = 200;
const ROOM = 1000;
/** For the paths of requests that no pattern matched. */
const ROOM_FOR_PATHS = 200;

/** Each kind has room of its own, so that a crawl or a flood of made-up names crowds out no other. */
export function createRouteNames() {
  const kinds = new Map<string, Map<string, Map<string, string>>>();
  const counts = new Map<string, number>();

  return {
    /** Gives `prefix rest`, such as `GET /orders`, if there is room for it. A name that is known costs no new string. */
    admit(kind: string, prefix: string, rest: string): string {
      const key = rest.length > MAX_LENGTH ? rest.slice(0, MAX_LENGTH) : rest;
      const known = kinds.get(kind)?.get(prefix)?.get(key);
      if (known !== undefined) return known;
      const count = counts.get(kind) ?? 0;
      if (count >= (kind === 'path' ? ROOM_FOR_PATHS : ROOM)) return OTHER_ROUTES;
      counts.set(kind, count + 1);
      const name = (prefix ? `${prefix} ${key}` : key).slice(0, MAX_LENGTH);
      const prefixes = kinds.get(kind) ?? new Map<string, Map<string, string>>();
      kinds.set(
        kind,
        prefixes.set(prefix, (prefixes.get(prefix) ?? new Map<string, string>()).set(key, name)),
      );
      return name;
    },

    clear(): void {
      kinds.clear();
      counts.clear();
    },
  };
}

export const routeNames = createRouteNames();
