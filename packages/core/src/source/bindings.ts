// Which declaration a name stands for. A scope's declarations are gathered when a name is first looked up in it.
import type { Node } from '@babel/types';
import { childrenOf, isFunction, lastNameOf } from './parse';

interface Declared {
  id: Node & { type: 'Identifier' };
  /** A declarator, an import, or the function whose name or parameter it is. */
  declaration: Node;
  kind: 'const' | 'variable' | 'parameter' | 'import' | 'other';
  /** The properties between the declaration's value and the name: `['a', 'b']` in `const { a: { b } } = value`. */
  keys: (string | undefined)[];
}

export interface Binding extends Declared {
  /** What it is declared with, as in `const name = value`. */
  value?: Node;
  /** From the program down to the node in which the name holds. Names in `value` are looked up in these. */
  scopes: Node[];
}

type Add = (pattern: Node | null | undefined, declaration: Node, kind: Declared['kind']) => void;

function namesInPattern(
  node: Node | null | undefined,
  keys: Declared['keys'],
): Pick<Declared, 'id' | 'keys'>[] {
  switch (node?.type) {
    case 'Identifier':
      return [{ id: node, keys }];
    case 'ObjectPattern':
      return node.properties.flatMap((property) => {
        if (property.type === 'RestElement') return namesInPattern(property.argument, keys);
        const isKnown = !property.computed || property.key.type === 'StringLiteral';
        return namesInPattern(property.value, [...keys, isKnown ? lastNameOf(property.key) : undefined]);
      });
    case 'ArrayPattern':
      return node.elements.flatMap((element, index) => namesInPattern(element, [...keys, String(index)]));
    case 'AssignmentPattern':
      return namesInPattern(node.left, keys);
    case 'RestElement':
      return namesInPattern(node.argument, [...keys, undefined]);
    case 'TSParameterProperty':
      return namesInPattern(node.parameter, keys);
    default:
      return [];
  }
}

function addStatement(node: Node | null | undefined, add: Add): void {
  switch (node?.type) {
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return addStatement(node.declaration, add);
    case 'VariableDeclaration':
      if (node.kind === 'var') return;
      for (const each of node.declarations) add(each.id, each, node.kind === 'let' ? 'variable' : 'const');
      return;
    case 'ImportDeclaration':
      for (const { local } of node.specifiers) add(local, node, 'import');
      return;
    case 'TSImportEqualsDeclaration':
      return add(node.id, node, 'import');
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
      return add(node.id, node, 'other');
  }
}

/** A `var` belongs to its function, whichever block it is written in. */
function addHoisted(node: Node, add: Add): void {
  if (node.type === 'VariableDeclaration') {
    if (node.kind === 'var') for (const each of node.declarations) add(each.id, each, 'variable');
  } else if (/^(Program|SwitchCase|CatchClause|ExportNamedDeclaration)$|Statement$/.test(node.type)) {
    for (const child of childrenOf(node)) addHoisted(child, add);
  }
}

function addScope(node: Node, add: Add): void {
  if (isFunction(node)) {
    for (const parameter of node.params) add(parameter, node, 'parameter');
    addHoisted(node.body, add);
    if (node.type === 'FunctionExpression') add(node.id, node, 'other');
    return;
  }
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      for (const statement of node.body) addStatement(statement, add);
      if (node.type === 'Program') addHoisted(node, add);
      return;
    case 'SwitchStatement':
      for (const statement of node.cases.flatMap(({ consequent }) => consequent))
        addStatement(statement, add);
      return;
    case 'ForStatement':
      return addStatement(node.init, add);
    case 'ForInStatement':
    case 'ForOfStatement':
      return addStatement(node.left, add);
    case 'CatchClause':
      return add(node.param, node, 'other');
  }
}

const HAS_SCOPE =
  /^(Program|CatchClause|(Block|Switch|For(In|Of)?)Statement|\w+(Block|Method)|\w*Function(Declaration|Expression))$/;
const declarations = new WeakMap<Node, Map<string, Declared>>();

function declaredIn(scope: Node): Map<string, Declared> {
  const known = declarations.get(scope);
  if (known) return known;
  const names = new Map<string, Declared>();
  addScope(scope, (pattern, declaration, kind) => {
    for (const { id, keys } of namesInPattern(pattern, []))
      if (!names.has(id.name)) names.set(id.name, { id, keys, declaration, kind });
  });
  declarations.set(scope, names);
  return names;
}

/** The declaration that `name` stands for inside `ancestors`. A global has none. */
export function bindingOf(name: string, ancestors: Node[]): Binding | undefined {
  for (let at = ancestors.length - 1; at >= 0; at--) {
    const scope = ancestors[at]!;
    const declared = HAS_SCOPE.test(scope.type) && declaredIn(scope).get(name);
    if (!declared) continue;
    const { declaration } = declared;
    const value = (declaration.type === 'VariableDeclarator' && declaration.init) || undefined;
    return { ...declared, value, scopes: ancestors.slice(0, at + 1) };
  }
  return undefined;
}
