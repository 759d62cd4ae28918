// Where a value comes from, by its bindings: through imports, destructuring, aliases and a class's fields.
import type { Node } from '@babel/types';
import { bindingOf } from '../bindings';
import { isMember, methodCallOf, placeNameOf, withoutTypes } from '../expressions';
import { isCall, lastNameOf, walk } from '../parse';

/** `require('fs').realpathSync.native` is `{ module: 'fs', path: ['realpathSync', 'native'] }`. */
export interface Origin {
  /** As the import spells it, or `GLOBAL`. */
  module: string;
  /** A default export counts as the module itself. */
  path: string[];
}

export const GLOBAL = 'globalThis';
/** In a path: what calling the value before it gives, with or without `new`. */
export const RESULT = '()';

/** Values are followed this far, which also ends a circle of aliases. */
const MAX_STEPS = 24;

export const originIn = (module: string, path: string[]): Origin => ({
  module,
  path: path[0] === 'default' ? path.slice(1) : path,
});

/** The module that `require('a')`, `import('a')` or `process.getBuiltinModule('a')` loads. */
export function moduleLoadedBy(node: Node): string | undefined {
  if (node.type !== 'CallExpression' || node.arguments[0]?.type !== 'StringLiteral') return undefined;
  const { callee } = node;
  const loads = callee.type === 'Import' || /^(require|getBuiltinModule)$/.test(lastNameOf(callee) ?? '');
  return loads ? node.arguments[0].value : undefined;
}

/** The name of a property, unless it is worked out at run time. */
export function keyOf(node: Node): string | undefined {
  const key = isMember(node) ? node.property : 'key' in node ? node.key : undefined;
  return 'computed' in node && node.computed && key?.type !== 'StringLiteral' ? undefined : lastNameOf(key);
}

interface Value {
  node: Node;
  ancestors: Node[];
}

const assignments = new WeakMap<Node, Map<string, Value[]>>();

/** The values that `name` or `this.name` is given inside the last of `scopes`. */
function valuesAssignedTo(name: string, scopes: Node[]): Value[] {
  const scope = scopes.at(-1)!;
  const known = assignments.get(scope);
  if (known) return known.get(name) ?? [];
  const byName = new Map<string, Value[]>();
  const add = (target: string | undefined, node: Node, ancestors: Node[]) => {
    if (target !== undefined && !byName.get(target)?.push({ node, ancestors: [...ancestors] }))
      byName.set(target, [{ node, ancestors: [...ancestors] }]);
  };
  const visit = (node: Node, ancestors: Node[]) => {
    if (node.type === 'AssignmentExpression') add(placeNameOf(node.left), node.right, ancestors);
    if ((node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty') && node.value)
      add(`this.${keyOf(node)}`, node.value, ancestors);
  };
  walk(scope, visit, scopes.slice(0, -1));
  assignments.set(scope, byName);
  return byName.get(name) ?? [];
}

function importedAs(name: string, declaration: Node, path: string[]): Origin | undefined {
  if (declaration.type === 'TSImportEqualsDeclaration') {
    const reference = declaration.moduleReference;
    return reference.type === 'TSExternalModuleReference'
      ? originIn(reference.expression.value, path)
      : undefined;
  }
  if (declaration.type !== 'ImportDeclaration') return undefined;
  const specifier = declaration.specifiers.find(({ local }) => local.name === name);
  const imported = specifier?.type === 'ImportSpecifier' ? [lastNameOf(specifier.imported)!] : [];
  return originIn(declaration.source.value, [...imported, ...path]);
}

/** The origin of `node`, or of what `path` leads to from it. A function or an object of this file has none. */
export function originOf(start: Node, around: Node[], startPath: string[] = []): Origin | undefined {
  let steps = 0;

  function firstOf(values: Value[], path: string[]): Origin | undefined {
    for (const { node, ancestors } of values) {
      const origin = follow(node, ancestors, path);
      if (origin) return origin;
    }
    return undefined;
  }

  function followName(name: string, ancestors: Node[], path: string[]): Origin | undefined {
    const binding = bindingOf(name, ancestors);
    if (!binding) return { module: GLOBAL, path: /^global(This)?$/.test(name) ? path : [name, ...path] };
    const { kind, keys, value, scopes, declaration, id } = binding;
    if (kind === 'import') return importedAs(name, declaration, path);
    if (!keys.every((key) => key !== undefined)) return undefined;
    const declared = value && follow(value, scopes, [...keys, ...path]);
    if (declared || kind !== 'variable') return declared;
    const assigned = valuesAssignedTo(name, scopes).filter(
      (each) => bindingOf(name, each.ancestors)?.id === id,
    );
    return firstOf(assigned, path);
  }

  function followProperties(properties: Node[], ancestors: Node[], path: string[]): Origin | undefined {
    const own = properties.findLast((property) => keyOf(property) === path[0]);
    if (own) return own.type === 'ObjectProperty' ? follow(own.value, ancestors, path.slice(1)) : undefined;
    const spread = properties.filter((property) => property.type === 'SpreadElement');
    return firstOf(
      spread.map(({ argument }) => ({ node: argument, ancestors })),
      path,
    );
  }

  function follow(wrapped: Node, ancestors: Node[], path: string[]): Origin | undefined {
    if (++steps > MAX_STEPS) return undefined;
    const node = withoutTypes(wrapped);
    if (isMember(node)) {
      const key = keyOf(node);
      return key === undefined ? undefined : follow(node.object, ancestors, [key, ...path]);
    }
    if (isCall(node)) {
      const module = moduleLoadedBy(node);
      if (module !== undefined) return originIn(module, path);
      const call = methodCallOf(node);
      return call?.name === 'bind'
        ? follow(call.object, ancestors, path)
        : follow(node.callee, ancestors, [RESULT, ...path]);
    }
    switch (node.type) {
      case 'Identifier':
        return followName(node.name, ancestors, path);
      case 'ThisExpression': {
        const scopes = ancestors.slice(0, ancestors.findLastIndex(({ type }) => type === 'ClassBody') + 1);
        return scopes.length > 0
          ? firstOf(valuesAssignedTo(`this.${path[0]}`, scopes), path.slice(1))
          : undefined;
      }
      case 'ObjectExpression':
        return followProperties(node.properties, ancestors, path);
      case 'AwaitExpression':
        return follow(node.argument, ancestors, path);
      case 'SequenceExpression':
        return follow(node.expressions.at(-1)!, ancestors, path);
      case 'LogicalExpression':
        return follow(node.right, ancestors, path) ?? follow(node.left, ancestors, path);
      case 'ConditionalExpression':
        return follow(node.consequent, ancestors, path) ?? follow(node.alternate, ancestors, path);
      default:
        return undefined;
    }
  }

  return follow(start, around, startPath);
}
