// The `…Sync` functions that code does more with than call. Any call elsewhere may then be a call of one of them.
import type { Node } from '@babel/types';
import { isMember, withoutTypes } from '../expressions';
import { isCall, lastNameOf } from '../parse';
import { GLOBAL, keyOf, originOf, type Origin } from './origin';

/** Stands for every name, where one is put together at run time, as in fs[`${verb}Sync`]. */
export const ANY_NAME = '*';

/** Spies and assertions name a function without making a second name for it. */
const ONLY_LOOKS = /^(spyOn|expect|mocked)$/;

function isOnlyLookedAt(node: Node, parent: Node): boolean {
  if (isCall(parent)) return parent.callee === node || ONLY_LOOKS.test(lastNameOf(parent.callee) ?? '');
  if (isMember(parent) && parent.property === node) return !parent.computed;
  if (isMember(parent)) return !/^(bind|call|apply)$/.test(keyOf(parent) ?? '');
  if ('key' in parent && parent.key === node) return true;
  return /^Import\w*Specifier$/.test(parent.type) || ('id' in parent && parent.id === node);
}

const isSyncName = (name: string | undefined) => /^\w+Sync$/.test(name ?? '');

const isImported = (origin: Origin | undefined) => origin !== undefined && origin.module !== GLOBAL;

/** A name for an import that stays in its file is followed by its binding, and so is judged where it is used. */
function isInLocalDeclaration(ancestors: Node[]): boolean {
  const at = ancestors.findLastIndex(({ type }) => type !== 'ObjectProperty' && type !== 'ObjectPattern');
  return ancestors[at]?.type === 'VariableDeclarator' && ancestors[at - 2]?.type !== 'ExportNamedDeclaration';
}

/** `existsSync` in `{ existsSync: has } = io`, where no binding tells what `io` is. */
function nameRenamedBy(property: Node & { type: 'ObjectProperty' }, ancestors: Node[]): string | undefined {
  const name = keyOf(property);
  if (ancestors.at(-1)!.type !== 'ObjectPattern' || property.shorthand || !isSyncName(name)) return undefined;
  const isFollowed = isInLocalDeclaration(ancestors) && isImported(originOf(property.value, ancestors));
  return isFollowed ? undefined : name;
}

/** The name that this one node hands on, if any. */
export function nameHandedOnBy(node: Node, ancestors: Node[]): string | undefined {
  if (node.type === 'TemplateElement') return node.value.raw === 'Sync' ? ANY_NAME : undefined;
  if (node.type === 'StringLiteral' && node.value === 'Sync') return ANY_NAME;
  if (node.type === 'ObjectProperty') return nameRenamedBy(node, ancestors);
  if (node.type !== 'Identifier' && node.type !== 'StringLiteral' && !isMember(node)) return undefined;
  const above = ancestors.findLastIndex((each) => withoutTypes(each) === each);
  if (isOnlyLookedAt(ancestors[above + 1] ?? node, ancestors[above]!)) return undefined;
  const origin = originOf(node, ancestors);
  const name = [origin?.path.at(-1), lastNameOf(node)].find(isSyncName);
  if (name === undefined || !isInLocalDeclaration(ancestors)) return name;
  const isDeclared = ancestors.at(-2)?.type === 'ObjectPattern';
  return isDeclared || isImported(origin) ? undefined : name;
}
