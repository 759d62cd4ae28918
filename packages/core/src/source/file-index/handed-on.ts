// The `…Sync` functions that code does more with than call. Any call elsewhere may then be a call of one of them.
import type { Node } from '@babel/types';
import { isMember, withoutTypes } from '../expressions';
import { isCall, lastNameOf } from '../parse';
import { GLOBAL, keyOf, originOf } from './origin';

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

/** An alias that stays in its file is followed by its binding, and so is judged where it is used. */
function isLocalAlias(node: Node, ancestors: Node[], isImported: boolean): boolean {
  const at = ancestors.findLastIndex(({ type }) => type !== 'ObjectProperty' && type !== 'ObjectPattern');
  const [exported, , declarator] = ancestors.slice(Math.max(at - 2, 0), at + 1);
  if (declarator?.type !== 'VariableDeclarator' || exported?.type === 'ExportNamedDeclaration') return false;
  return (
    isImported ||
    (node.type === 'Identifier' &&
      declarator.init !== node &&
      lastNameOf((ancestors.at(-1) as { key?: Node }).key) === node.name)
  );
}

/** The name that this one node hands on, if any. */
export function nameHandedOnBy(node: Node, ancestors: Node[]): string | undefined {
  if (node.type === 'TemplateElement') return node.value.raw === 'Sync' ? ANY_NAME : undefined;
  if (node.type === 'StringLiteral' && node.value === 'Sync') return ANY_NAME;
  if (node.type !== 'Identifier' && node.type !== 'StringLiteral' && !isMember(node)) return undefined;
  const above = ancestors.findLastIndex((each) => withoutTypes(each) === each);
  const parent = ancestors[above]!;
  if (isOnlyLookedAt(ancestors[above + 1] ?? node, parent)) return undefined;
  const origin = originOf(node, ancestors);
  const isImported = origin !== undefined && origin.module !== GLOBAL;
  const name = [origin?.path.at(-1), lastNameOf(node)].find((each) => each && /^\w+Sync$/.test(each));
  return name && !isLocalAlias(node, ancestors, isImported) ? name : undefined;
}
