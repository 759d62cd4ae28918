// What the source tells of a collection: where its items come from, and whether they are few.
import type { Node } from '@babel/types';
import { bindingOf, type Binding } from '../bindings';
import { isMember, methodCallOf, withoutTypes } from '../expressions';
import { lastNameOf, mentions } from '../parse';

const DERIVES = /^(map|filter|slice|sort|toSorted|reverse|toReversed|flat|keys|values|entries)$/;
const TAKES_COLLECTION = /^(Object\.(keys|values|entries|freeze)|Array\.from)$/;

/** `users` in `Object.values(users).map(nameOf)`, in `[...users]` and in `users ?? []`. */
export function sourceOf(wrapped: Node): Node {
  const node = withoutTypes(wrapped);
  if (node.type === 'LogicalExpression' && node.operator !== '&&') return sourceOf(node.left);
  if (
    node.type === 'ArrayExpression' &&
    node.elements.length === 1 &&
    node.elements[0]?.type === 'SpreadElement'
  )
    return sourceOf(node.elements[0].argument);
  const call = methodCallOf(node);
  if (!call) return node;
  if (call.args[0] && TAKES_COLLECTION.test(`${lastNameOf(call.object)}.${call.name}`))
    return sourceOf(call.args[0]);
  return DERIVES.test(call.name) ? sourceOf(call.object) : node;
}

const isAddedTo = ({ id, scopes }: Binding): boolean =>
  mentions(scopes.at(-1)!, (node) => {
    const call = methodCallOf(node);
    return !!call && /^(push|unshift)$/.test(call.name) && lastNameOf(call.object) === id.name;
  });

/** `user_ids` for `this.userIds`. */
const wordsIn = (node: Node) => (lastNameOf(node) ?? '').replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase();

/** Lists of these describe the data, and do not grow with it. */
const NAMES_METADATA =
  /(^|_)(fields|(field|class|function|column)_names|columns|attributes|props|properties|headers|permissions|types|classes|schemas?|configs)$/;

/** Aliases are followed this far, which also ends a circle of them. */
const MAX_ALIASES = 4;

/** Whether its size is set by the program, as that of a literal, a constant or a schema is, and not by data. */
export function hasFixedSize(collection: Node, ancestors: Node[], aliases = 0): boolean {
  const node = sourceOf(collection);
  const isFixed = (part: Node) => hasFixedSize(part, ancestors, aliases);
  if (/Literal$/.test(node.type) || /^[A-Z][A-Z\d_]+$/.test(lastNameOf(node) ?? '')) return true;
  if (NAMES_METADATA.test(wordsIn(node))) return true;
  if (node.type === 'ArrayExpression' || node.type === 'ObjectExpression') {
    const parts = node.type === 'ArrayExpression' ? node.elements : node.properties;
    return (
      parts.length > 0 && parts.every((part) => part?.type !== 'SpreadElement' || isFixed(part.argument))
    );
  }
  if (node.type === 'ConditionalExpression') return isFixed(node.consequent) && isFixed(node.alternate);
  if (isMember(node)) {
    const isSetting = /^(config|settings|options|opts|env|constants)$/i.test(lastNameOf(node.object) ?? '');
    return isSetting || isFixed(node.object);
  }
  const binding = node.type === 'Identifier' && aliases < MAX_ALIASES && bindingOf(node.name, ancestors);
  if (!binding) return false;
  if (binding.kind === 'import' || binding.kind === 'other') return true;
  const { value, scopes } = binding;
  if (value?.type === 'CallExpression' && lastNameOf(value.callee) === 'require') return true;
  return !!value && hasFixedSize(value, scopes, aliases + 1) && !isAddedTo(binding);
}

const MAKES_TEXT =
  /^(to(Locale)?(Lower|Upper)Case|toString|trim(Start|End)?|replace(All)?|substr(ing)?|join|normalize|stringify)$/;
const NAMES_TEXT =
  /(^|_)(s|str|string|text|name|path|url|message|line|content|html|title|type|key|query|value|identifier)$/;

/** Whether it is likely a string, which has `includes`, `indexOf` and `concat` too. */
export function looksLikeText(wrapped: Node, ancestors: Node[], aliases = 0): boolean {
  const node = withoutTypes(wrapped);
  if (node.type === 'StringLiteral' || node.type === 'TemplateLiteral') return true;
  if (node.type === 'LogicalExpression')
    return [node.left, node.right].some((side) => looksLikeText(side, ancestors, aliases));
  if (MAKES_TEXT.test(methodCallOf(node)?.name ?? '')) return true;
  if (NAMES_TEXT.test(wordsIn(node))) return true;
  const binding = node.type === 'Identifier' && aliases < MAX_ALIASES && bindingOf(node.name, ancestors);
  if (!binding) return false;
  const type = binding.id.typeAnnotation;
  if (type?.type === 'TSTypeAnnotation') return type.typeAnnotation.type === 'TSStringKeyword';
  return !!binding.value && looksLikeText(binding.value, binding.scopes, aliases + 1);
}
