// Which calls of a function are calls of one of Node's own functions, as far as the source can tell.
import { SOURCE, textOf } from './project-files';

const NODE_API = /^(?:fs|zlib|crypto|child_process)\.(\w+Sync)$/;

const isNodeName = (name: string) =>
  ['fs', 'zlib', 'crypto', 'child_process'].some((id) => name in process.getBuiltinModule(id)!);

const STRING = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\.)*`/.source;
const STRING_OR_COMMENT = new RegExp(String.raw`(${STRING})|(?<=^|\s)(?:// .*|/\*[\s*][^]*?\*/)`, 'g');
const IMPORT_LIST = /\{[^{}]*\}(?=\s*(?:=[^=>]|from\b))/g;

/** The names of `…Sync` functions that this code does more with than call, so that another name may stand for them. */
function handedOn(source: string): string[] {
  const code = source
    .replace(STRING_OR_COMMENT, '$1')
    .replace(IMPORT_LIST, (list) => list.replace(/(?<=[{,]\s*)\w+(?=\s*[,}])/g, ''))
    // Rules and spies name a function without making a second name for it.
    .replace(/(['"])\w+\.\w+Sync\1|\b(?:spyOn\(\s*\w+,\s*|(?:expect|mocked)\((?:\w+\.)?)['"]?\w+/g, '');
  const computed = /['"`}]Sync['"`]/.test(code) ? ['*'] : [];
  return [...computed, ...(code.match(/\b\w+Sync\b(?!\s*\()/g) ?? [])];
}

export function namesHandedOn(files: readonly string[]): Set<string> {
  const sources = files.filter((file) => SOURCE.test(file) && !/\.d\.[cm]?ts$/.test(file));
  return new Set(
    sources.flatMap((file) => {
      const text = textOf(file);
      return text.includes('Sync') ? handedOn(text) : [];
    }),
  );
}

/** What stands before the last list of arguments. Nothing for a call whose end was left out for its length. */
function calleeOf(call: string): string | undefined {
  const text = call.replace(/ #\d+$/, '');
  if (/~[\da-f]{5}$/.test(text)) {
    // The start is the callee unless a chain goes on after its arguments.
    const [, callee, rest = ''] = /^(?:.*?\) > )?([^(]*)\((.*)$/s.exec(text) ?? [];
    let open = 1;
    return [...rest].every((char) => (open += char === '(' ? 1 : char === ')' ? -1 : 0) > 0)
      ? callee
      : undefined;
  }
  let open = 0;
  for (let at = text.length - 1; at >= 0; at--) {
    open += text[at] === ')' ? 1 : text[at] === '(' ? -1 : 0;
    if (open === 0) return text.slice(0, at);
  }
  return undefined;
}

/**
 * Those of a function's calls that are calls of `api`. Gives nothing when others may be too: the project has a second
 * name for it, or a callee is computed, or is a package's `…Sync`, which may be Node's own under a new name.
 */
export function directCalls(
  api: string,
  calls: Iterable<string>,
  source: string,
  isHandedOn: (name: string) => boolean,
): string[] | undefined {
  const name = NODE_API.exec(api)?.[1];
  if (!name || isHandedOn(name) || isHandedOn('*')) return undefined;
  const direct: string[] = [];
  for (const call of calls) {
    const callee = calleeOf(call);
    if (callee === undefined && source.includes(name)) return undefined;
    const last = /\w*$/.exec(callee ?? '')![0];
    if (last === name) direct.push(call);
    else if (callee?.endsWith(']') || (last.endsWith('Sync') && !isNodeName(last))) return undefined;
  }
  return direct;
}
