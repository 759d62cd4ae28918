import type { Node } from '@babel/types';
import { isCall } from './idle-code';
import { contains, isFunction, lastNameOf, pointAt, walk } from './parse';
import { syntaxOf } from './syntax';

export interface Callee {
  name: string;
  package?: string;
}

/** The local names of what a file imports from a package. */
function importedFrom(program: Node, name: string | undefined): Set<string> {
  const names = new Set<string>();
  const isIt = (node: Node | undefined) =>
    `${lastNameOf(node)}/`.replace(/^node:/, '').startsWith(`${name}/`);
  const add = (node: Node) => walk(node, (part) => void (part.type === 'Identifier' && names.add(part.name)));
  walk(program, (node) => {
    if (node.type === 'ImportDeclaration' && isIt(node.source)) add(node);
    if (node.type === 'VariableDeclarator' && node.init && isCall(node.init) && isIt(node.init.arguments[0]))
      add(node.id);
  });
  return names;
}

/**
 * A profile names the functions on a stack, but not the lines of their calls. This finds the call that
 * most likely leads to `callees`, outermost first, in the function at a position.
 */
export function findCall(file: string, line: number, column: number, callees: Callee[]) {
  const program = syntaxOf(file);
  if (!program) return undefined;
  let around = program;
  walk(
    program,
    (node) => contains(node, pointAt(line, column)) && void (isFunction(node) && (around = node)),
  );
  const calls: Extract<Node, { callee: unknown }>[] = [];
  walk(around, (node) => (node === around || !isFunction(node)) && void (isCall(node) && calls.push(node)));

  const named = (name: string) => calls.find(({ callee }) => lastNameOf(callee) === name.split('.').at(-1));
  const imported = importedFrom(program, callees[0]?.package);
  const usesImport = (node: Node): boolean =>
    'object' in node ? usesImport(node.object) : imported.has(lastNameOf(node) ?? '');
  const call =
    named(callees[0]?.name ?? '') ??
    calls.find(({ callee }) => usesImport(callee)) ??
    callees.map(({ name }) => named(name)).find(Boolean) ??
    (calls.length === 1 ? calls[0] : undefined);
  const start = call && ('property' in call.callee ? call.callee.property : call).loc!.start;
  return start && { line: start.line, column: start.column + 1 };
}
