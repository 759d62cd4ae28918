// What a file passes on from other modules, so that a call can be followed from file to file.
import type { Node } from '@babel/types';
import { placeNameOf, withoutTypes } from '../expressions';
import { lastNameOf } from '../parse';
import { keyOf, originIn, originOf, type Origin } from './origin';

export interface Export {
  /** Its path from the module: empty for the module itself, for its default export and for `export *`. */
  path: string[];
  origin: Origin;
}

function exportsOfValue(path: string[], wrapped: Node, ancestors: Node[]): Export[] {
  const value = withoutTypes(wrapped);
  if (value.type !== 'ObjectExpression') {
    const origin = originOf(value, ancestors);
    return origin ? [{ path, origin }] : [];
  }
  return value.properties.flatMap((property) => {
    if (property.type === 'SpreadElement') return exportsOfValue(path, property.argument, ancestors);
    const key = keyOf(property);
    const isValue = property.type === 'ObjectProperty' && key !== undefined;
    return isValue ? exportsOfValue([...path, key], property.value, ancestors) : [];
  });
}

const pathOf = (name: Node): string[] => originIn('', [lastNameOf(name)!]).path;

function namedExports(node: Node & { type: 'ExportNamedDeclaration' }, ancestors: Node[]): Export[] {
  const { declaration, source, specifiers } = node;
  if (declaration?.type === 'VariableDeclaration') {
    return declaration.declarations
      .flatMap(({ id }): Node[] =>
        id.type === 'ObjectPattern'
          ? id.properties.map((each) => ('value' in each ? each.value : each))
          : [id],
      )
      .flatMap((id) => (id.type === 'Identifier' ? exportsOfValue([id.name], id, ancestors) : []));
  }
  return specifiers.flatMap((specifier) => {
    const path = pathOf(specifier.exported);
    const local = specifier.type === 'ExportSpecifier' ? specifier.local : undefined;
    if (source) return { path, origin: { module: source.value, path: local ? pathOf(local) : [] } };
    return local ? exportsOfValue(path, local, ancestors) : [];
  });
}

/** Those that this one node exports. */
export function exportsOf(node: Node, ancestors: Node[]): Export[] {
  switch (node.type) {
    case 'ExportNamedDeclaration':
      return namedExports(node, ancestors);
    case 'ExportAllDeclaration':
      return [{ path: [], origin: { module: node.source.value, path: [] } }];
    case 'ExportDefaultDeclaration':
      return exportsOfValue([], node.declaration, ancestors);
    case 'TSExportAssignment':
      return exportsOfValue([], node.expression, ancestors);
    case 'AssignmentExpression': {
      const target = /^(?:module\.)?exports(?:\.([\w$]+))?$/.exec(placeNameOf(node.left) ?? '');
      return target
        ? exportsOfValue(originIn('', target[1] ? [target[1]] : []).path, node.right, ancestors)
        : [];
    }
    default:
      return [];
  }
}
