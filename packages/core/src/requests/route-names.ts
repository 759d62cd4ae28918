// The name of a route is text from outside. So it is short, and one of few.

export const OTHER_ROUTES = '(other routes)';

const MAX_LENGTH = 200;
const ROOM = 1000;
/** For the paths of requests that no pattern matched. */
const ROOM_FOR_PATHS = 200;

interface Admitted {
  kind: string;
  prefix: string;
  name: string;
}

/** Each kind has room of its own, so that a crawl or a flood of made-up names crowds out no other. */
export function createRouteNames() {
  /** By what follows the prefix. Few names share that, so one look-up finds a request's name. */
  const admitted = new Map<string, Admitted[]>();
  const counts = new Map<string, number>();

  return {
    /** Gives `prefix rest`, such as `GET /orders`, if there is room for it. A name that is known costs no new string. */
    admit(kind: string, prefix: string, rest: string): string {
      const key = rest.length > MAX_LENGTH ? rest.slice(0, MAX_LENGTH) : rest;
      const alike = admitted.get(key) ?? [];
      for (const each of alike) if (each.prefix === prefix && each.kind === kind) return each.name;
      const count = counts.get(kind) ?? 0;
      if (count >= (kind === 'path' ? ROOM_FOR_PATHS : ROOM)) return OTHER_ROUTES;
      counts.set(kind, count + 1);
      const name = (prefix ? `${prefix} ${key}` : key).slice(0, MAX_LENGTH);
      admitted.set(key, [...alike, { kind, prefix, name }]);
      return name;
    },

    clear(): void {
      admitted.clear();
      counts.clear();
    },
  };
}

export const routeNames = createRouteNames();
