import type { Node } from '@babel/types';
import {
  functionAt,
  isCall,
  isFunction,
  lastNameOf,
  mentions,
  pointAt,
  walk,
  type Call,
} from '../source/parse';
import { question } from '../source/ask';
import { syntaxOf } from '../source/syntax';

interface Callee {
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

/** The call that runs a regular expression: one that mentions it, or else the first that runs any. */
function matchingCall(program: Node, calls: Call[], pattern: string): Call | undefined {
  const isIt = (node?: Node | null) => node?.type === 'RegExpLiteral' && node.pattern === pattern;
  const names = new Set<string | undefined>();
  walk(
    program,
    (node) => void (node.type === 'VariableDeclarator' && isIt(node.init) && names.add(lastNameOf(node.id))),
  );
  const isNamed = (node: Node) => isIt(node) || (node.type === 'Identifier' && names.has(node.name));
  const runs = calls.filter(({ callee }) =>
    /^(test|exec|match(All)?|replace(All)?|search|split)$/.test(lastNameOf(callee) ?? ''),
  );
  return runs.find((call) => mentions(call, isNamed)) ?? runs[0];
}

/**
 * A profile names the functions on a stack, but not the lines of their calls. This finds the call that
 * most likely leads to `callees`, outermost first, in the function at a position. With none, its first loop.
 */
function findCall(file: string, line: number, column: number, callees: Callee[]) {
  const program = syntaxOf(file);
  if (!program) return undefined;
  const around = functionAt(program, pointAt(line, column));
  const nodes: Node[] = [];
  walk(around, (node) => (node === around || !isFunction(node)) && nodes.push(node));
  const calls = nodes.filter(isCall);
  const loop = callees.length === 0 ? nodes.find(({ type }) => /^(For|While|DoWhile)/.test(type)) : undefined;

  const named = (name: string) => calls.find(({ callee }) => lastNameOf(callee) === name.split('.').at(-1));
  const imported = importedFrom(program, callees[0]?.package);
  const usesImport = (node: Node): boolean =>
    'object' in node ? usesImport(node.object) : imported.has(lastNameOf(node) ?? '');
  const pattern = /^RegExp: (.*)/s.exec(callees.at(-1)?.name ?? '')?.[1];
  // Of several `require` calls, the one that names the package that was loading.
  const isLoad = ({ callee, arguments: [name] }: Call) =>
    lastNameOf(callee) === 'require' &&
    callees.some((each) => `${lastNameOf(name)}/`.startsWith(`${each.package}/`));
  const call =
    (callees[0]?.name === 'require' ? calls.find(isLoad) : undefined) ??
    named(callees[0]?.name ?? '') ??
    (callees.length === 1 && pattern !== undefined ? matchingCall(program, calls, pattern) : undefined) ??
    calls.find(({ callee }) => usesImport(callee)) ??
    callees.map(({ name }) => named(name)).find(Boolean) ??
    (calls.length === 1 ? calls[0] : undefined);
  const start = (loop ?? (call && 'property' in call.callee ? call.callee.property : call))?.loc!.start;
  return start && { line: start.line, column: start.column + 1 };
}

export const askLikelyCall = question('likely call', findCall);
