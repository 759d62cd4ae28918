import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';
import { isName, type Source } from './syntax';

/** Edits only ever add text, so every comment and every byte of formatting stays. */
export interface Insertion {
  at: number;
  text: string;
}

export function applyInsertions(text: string, insertions: Insertion[]): string {
  return insertions
    .toSorted((a, b) => a.at - b.at)
    .reduceRight((result, { at, text }) => result.slice(0, at) + text + result.slice(at), text);
}

const lineStart = (text: string, at: number): number => text.slice(0, at).lastIndexOf('\n') + 1;

const indentAt = (text: string, at: number) => /^[ \t]*/.exec(text.slice(lineStart(text, at)))![0];

const spansLines = (text: string, from: number, to: number) => text.slice(from, to).includes('\n');

/** The end of the line when only comments follow `at`, so that they stay beside what they describe. */
function afterLineComments(text: string, at: number): number {
  const rest = /^(?:[ \t]*\/\*(?:(?!\*\/).)*\*\/)*[ \t]*(?:\/\/.*)?(?=\r?\n|$)/.exec(text.slice(at));
  return at + (rest?.[0].length ?? 0);
}

export const literal = (source: Pick<Source, 'quote'>, value: string): string =>
  source.quote + value + source.quote;

/** Adds properties at the top of an object. */
export function addProperties(
  source: Source,
  object: ObjectExpression,
  values: Record<string, string>,
): Insertion[] {
  const { text, eol } = source;
  const [first] = object.properties;
  const quoted =
    source.json || (first?.type === 'ObjectProperty' && /^(['"])\w+\1/.test(text.slice(first.start!)));
  const added = Object.entries(values).map(
    ([key, value]) => `${quoted ? literal(source, key) : key}: ${value}`,
  );
  if (added.length === 0) return [];

  const open = object.start! + 1;
  if (first && !spansLines(text, open, first.start!)) {
    const padded = text[open] === ' ';
    return [{ at: open, text: added.map((item) => (padded ? ` ${item},` : `${item}, `)).join('') }];
  }
  if (!first && !spansLines(text, open, object.end!)) {
    return [{ at: open, text: ` ${added.join(', ')}${text[open] === ' ' ? '' : ' '}` }];
  }
  const indent = first ? indentAt(text, first.start!) : indentAt(text, open) + source.indent;
  const lines = added.map((item) => eol + indent + item).join(',');
  return [{ at: afterLineComments(text, open), text: first || !source.json ? `${lines},` : lines }];
}

/** Adds an item at the end of a list. */
export function addItem(source: Source, list: ArrayExpression, item: string): Insertion[] {
  const { text, eol } = source;
  const last = list.elements.findLast((element) => element !== null);
  if (!last) return [{ at: list.start! + 1, text: item }];
  if (text.slice(lineStart(text, last.start!), last.start!).trim() !== '')
    return [{ at: last.end!, text: `, ${item}` }];

  const line = eol + indentAt(text, last.start!) + item;
  const comma = list.extra?.trailingComma;
  if (typeof comma === 'number') return [{ at: afterLineComments(text, comma + 1), text: `${line},` }];
  return [
    { at: last.end!, text: ',' },
    { at: afterLineComments(text, last.end!), text: line },
  ];
}

function loadsModule(statement: Node): boolean {
  if (statement.type === 'ImportDeclaration' || statement.type === 'TSImportEqualsDeclaration') return true;
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.every(({ init }) => {
      const call = init?.type === 'MemberExpression' ? init.object : init;
      return call?.type === 'CallExpression' && isName(call.callee, 'require');
    })
  );
}

/** Comments right above a statement belong to it, but for those that must open the file. */
function aboveComments(text: string, at: number): number {
  const attached =
    /(?:^[ \t]*(?:\/\/(?!\/|\s*@ts-(?:no)?check).*|\/\*(?:(?!\*\/)[^])*\*\/[ \t]*)\r?\n)+(?![^])/m;
  return attached.exec(text.slice(0, at))?.index ?? at;
}

/** Adds a statement after the imports that open the file. */
export function addImport(source: Source, statement: string): Insertion[] {
  const { text, eol, root } = source;
  const body = root.type === 'Program' ? root.body : [];
  const firstOther = body.findIndex((node) => !loadsModule(node));
  const previous = body[firstOther - 1];
  const statements = source.nodes.filter((node) => /Statement|Declaration/.test(node.type));
  const semicolon = statements.some((node) => text[node.end! - 1] === ';') ? ';' : '';
  if (!previous) {
    return [{ at: aboveComments(text, body[0]!.start!), text: statement + semicolon + eol + eol }];
  }
  return [{ at: afterLineComments(text, previous.end!), text: eol + statement + semicolon }];
}
