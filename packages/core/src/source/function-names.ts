// The names of functions as their source has them. Transformers rename them, but keep positions.
import type { Node } from '@babel/types';
import { lastNameOf } from './parse';

const TRANSPARENT = /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion|ParenthesizedExpression)$/;

const owned = (owner: string | undefined, name: string | undefined): string[] =>
  name === undefined ? [] : owner === undefined ? [name] : [`${owner}.${name}`, name];

/** The name of the class or object literal that is last in `path`. */
function ownerName(path: Node[]): string | undefined {
  const at = path.findLastIndex(({ type }) =>
    /^(Class(Declaration|Expression)|ObjectExpression)$/.test(type),
  );
  const node = path[at];
  if (!node) return undefined;
  const name = ('id' in node && lastNameOf(node.id)) || givenNames(node, path.slice(0, at)).at(-1);
  return name === 'default' ? undefined : name;
}

function assignedNames(target: Node, ancestors: Node[]): string[] {
  const name = lastNameOf(target);
  if (target.type !== 'MemberExpression') return owned(undefined, name);
  const { object } = target;
  const holder = lastNameOf(object);
  if (holder === 'module' && name === 'exports') return ['default'];
  if (holder === 'exports') return owned(undefined, name);
  if (holder === 'prototype' && object.type === 'MemberExpression')
    return owned(lastNameOf(object.object), name);
  return owned(object.type === 'ThisExpression' ? ownerName(ancestors) : holder, name);
}

function memberNames(member: Node & { key: Node; computed?: boolean | null }, ancestors: Node[]): string[] {
  const name = member.computed && member.key.type !== 'StringLiteral' ? undefined : lastNameOf(member.key);
  const owner = ownerName(ancestors);
  return name === 'constructor' && owner ? [`${owner}.${name}`, owner, name] : owned(owner, name);
}

/** The names that a value gets from where it stands. */
function givenNames(node: Node, ancestors: Node[]): string[] {
  const parent = ancestors.at(-1);
  const above = ancestors.slice(0, -1);
  if (parent && TRANSPARENT.test(parent.type)) return givenNames(parent, above);
  switch (parent?.type) {
    case 'VariableDeclarator':
      return owned(undefined, lastNameOf(parent.id));
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return assignedNames(parent.left, above);
    case 'ExportDefaultDeclaration':
    case 'TSExportAssignment':
      return ['default'];
    case 'ObjectProperty':
    case 'ClassProperty':
    case 'ClassPrivateProperty':
    case 'ClassAccessorProperty':
      return parent.value === node ? memberNames(parent, above) : [];
    default:
      return [];
  }
}

export function namesOf(node: Node, ancestors: Node[]): string[] {
  if ('key' in node) return memberNames(node, ancestors);
  const own = owned(undefined, 'id' in node ? lastNameOf(node.id) : undefined);
  const given = givenNames(node, ancestors);
  return given[0]?.includes('.') ? [...given, ...own] : [...own, ...given];
}
