import type { Function as FunctionNode, Node, ObjectExpression, ObjectProperty } from '@babel/types';
import { descendants } from '@loopguard/core';
import { isName, keyOf, mentions, UnsafeEdit, unwrap, type Source } from './syntax';

/** Helpers whose result has the keys of their last argument. `mergeConfig` also adds lists up. */
const TRANSPARENT = /^(define\w*(Config|Project)|mergeConfig|getViteConfig)$/;

const isFunction = (node: Node): node is FunctionNode => /Function|Method/.test(node.type);

function isModuleExports(node: Node): boolean {
  return (
    node.type === 'MemberExpression' && isName(node.object, 'module') && isName(node.property, 'exports')
  );
}

function exportedValue(source: Source): Node {
  const values = source.nodes.flatMap((node): Node[] => {
    if (node.type === 'ExportDefaultDeclaration') return [node.declaration];
    if (node.type === 'TSExportAssignment') return [node.expression];
    if (node.type === 'ExportSpecifier' && isName(node.exported, 'default')) return [node.local];
    return node.type === 'AssignmentExpression' && isModuleExports(node.left) ? [node.right] : [];
  });
  if (values.length !== 1) throw new UnsafeEdit('it does not export exactly one config');
  return values[0]!;
}

/** Code that changes the object afterwards could undo an edit of its literal, or be undone by it. */
function refuseLaterChanges(source: Source, isConfig: (node: Node) => boolean, keys: string[]): void {
  for (const node of source.nodes) {
    const target =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'UnaryExpression' && node.argument;
    if (target && target.type === 'MemberExpression' && isConfig(unwrap(target.object))) {
      const key = keyOf(target.property, target.computed);
      if (key === undefined || keys.includes(key)) throw new UnsafeEdit('it changes the config further down');
    }
    if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      const [first] = node.arguments;
      if (isName(node.callee.property, 'assign') && first && isConfig(first))
        throw new UnsafeEdit('it changes the config further down');
    }
  }
}

function valueOfName(source: Source, name: string): Node {
  const values = source.nodes.flatMap((node): (Node | null | undefined)[] => {
    if (node.type === 'VariableDeclarator' && isName(node.id, name)) return [node.init];
    if (node.type === 'FunctionDeclaration' && isName(node.id, name)) return [node];
    return node.type === 'AssignmentExpression' && isName(node.left, name) ? [node.right] : [];
  });
  if (values.length > 1) throw new UnsafeEdit(`it gives ${name} more than one value`);
  if (!values[0]) throw new UnsafeEdit(`${name} is defined elsewhere`);
  return values[0];
}

function returnedValue(fn: FunctionNode): Node {
  if (fn.body.type !== 'BlockStatement') return fn.body;
  const returns = descendants(fn.body, (node) => !isFunction(node)).filter(
    (node) => node.type === 'ReturnStatement',
  );
  if (returns.length !== 1 || !returns[0]!.argument)
    throw new UnsafeEdit('its function does not return exactly one config');
  return returns[0]!.argument;
}

/** The object literal that a config file exports, provided that nothing else in it sets one of `keys`. */
export function findConfigObject(source: Source, keys: string[]): ObjectExpression {
  const seen = new Set<Node>();
  let node = source.json ? source.root : exportedValue(source);
  refuseLaterChanges(source, isModuleExports, keys);

  while (!seen.has((node = unwrap(node)))) {
    seen.add(node);
    if (node.type === 'ObjectExpression') return node;
    if (node.type === 'Identifier') {
      const { name } = node;
      refuseLaterChanges(source, (other) => isName(other, name), keys);
      node = valueOfName(source, name);
    } else if (isFunction(node)) {
      node = returnedValue(node);
    } else if (node.type === 'CallExpression' && node.callee.type === 'Identifier') {
      const { name } = node.callee;
      const fromNext = name === 'createJestConfig' && mentions(source.nodes, /^next\/jest(\.js)?$/);
      if (!TRANSPARENT.test(name) && !fromNext) throw new UnsafeEdit(`${name}() builds the config`);
      // Jest's mergeConfig lets the last value win, so a key added there could hide one of the base.
      if (name === 'mergeConfig' && !mentions(source.nodes, /^vite(st)?($|\/)/))
        throw new UnsafeEdit('mergeConfig() builds the config');
      node = (name === 'mergeConfig' ? node.arguments[1] : node.arguments[0]) ?? node;
    }
  }
  throw new UnsafeEdit('the config is not written as an object');
}

/** The property that decides `key`. Refuses when a spread or a computed key might decide it. */
export function findProperty(object: ObjectExpression, key: string): ObjectProperty | undefined {
  for (const property of object.properties.toReversed()) {
    if (property.type === 'SpreadElement') throw new UnsafeEdit(`a spread may set ${key}`);
    const name = keyOf(property.key, property.computed);
    if (name === undefined) throw new UnsafeEdit(`a computed key may set ${key}`);
    if (name !== key) continue;
    if (property.type === 'ObjectMethod') throw new UnsafeEdit(`${key} is a method`);
    return property;
  }
  return undefined;
}
