// ES modules are evaluated a whole graph at a time. So a module has to say itself that it has run, in a line added at
// its end. Only there can an export be replaced.

type Namespace = Record<string, unknown>;

/** Replaces what a name stands for inside the module, and so for all its importers. */
export type Rebind = (name: string, value: unknown) => void;

/** A route file's handlers. `let` is padded, so that every column stays where it is. */
const CONSTANT_HANDLER = /^export const(?= (?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b)/gm;
const REPLACEABLE = /^(?:export )?(?:async )?function ([\w$]+)|^export let +([A-Z]+)\b/gm;

/** `call` gives the statement that announces the module, from the source text of a `Rebind`. */
export function withLastLine(source: string, call: (rebind: string) => string): string {
  const code = source.replace(CONSTANT_HANDLER, 'export let  ');
  const names = new Set(Array.from(code.matchAll(REPLACEABLE), ([, fn, handler]) => fn ?? handler));
  const cases = [...names].map((name) => `if (name$ === '${name}') ${name} = value$;`);
  return `${code}\n;${call(`(name$, value$) => { ${cases.join(' ')} }`)}`;
}

/** Carries what listeners have replaced in their view of the exports over into the module. */
export function rebindChanges(namespace: Namespace, view: unknown, rebind: Rebind): void {
  if (view === namespace) return;
  for (const [name, value] of Object.entries(view as Namespace))
    if (value !== namespace[name]) rebind(name, value);
}
