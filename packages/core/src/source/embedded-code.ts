// Prettier and its plugins reformat the SQL, GraphQL, HTML and CSS in a template. What they change is left out here.
import type { Node, TemplateLiteral } from '@babel/types';

const HTML_OR_GRAPHQL = /^\s*(<[a-z!]|\{\s*[\w.]|(query|mutation|subscription|fragment)\b[^]*\{)/i;

/** The template of a node, if it has a tag or, as one that a comment marks may, reads like HTML or GraphQL. */
export function embeddedCodeOf(node: Node): TemplateLiteral | undefined {
  if (node.type === 'TaggedTemplateExpression') return node.quasi;
  return node.type === 'TemplateLiteral' && HTML_OR_GRAPHQL.test(node.quasis[0]!.value.raw)
    ? node
    : undefined;
}

/** The words, numbers and operators of such code, without its layout, case, quotes, separators and end tags. */
export const essenceOf = (code: string): string =>
  code
    .toLowerCase()
    .replace(/<\/[\w-]*\s*>?|\/?>/g, (end) => (end === '>' || end === '/>' ? '>' : ''))
    .replace(/\d*\.\d+/g, (number) => String(Number(number)))
    .replace(/[^\p{L}\p{N}_<>=!+*%|&-]/gu, '');
