// The names of functions as their source has them. Transformers rename them, but keep positions.
import type { Node } from '@babel/types';
import { realFs } from '../support/builtins';
import { endOf, isFunction, lastNameOf, parseSource, pointAt, startOf, walk } from './parse';

export interface FunctionInfo {
  /** The name to show, then others that a rule may use. */
  names: string[];
  /** It is written like a fixture of `test.extend`. */
  likeFixture?: boolean;
  /** Its first and last line. */
  lines?: [number, number];
}

interface Range extends FunctionInfo {
  start: number;
  end: number;
  outer: Range | undefined;
}

const ANONYMOUS: FunctionInfo = { names: ['<anonymous>'] };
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

function indexFunctions(program: Node): Range[] {
  const ranges: Range[] = [];
  walk(program, (node, ancestors) => {
    if (!isFunction(node) && !/^Class(Private)?Property$/.test(node.type)) return;
    const start = startOf(node);
    let outer = ranges.at(-1);
    while (outer && !(outer.start <= start && start < outer.end)) outer = outer.outer;
    const names = namesOf(node, ancestors);
    const likeFixture =
      outer?.likeFixture ||
      (isFunction(node) && lastNameOf(node.params[1]) === 'use') ||
      ancestors.some((above) => above.type === 'CallExpression' && lastNameOf(above.callee) === 'extend');
    // An anonymous callback goes by the name of the function that it is written in.
    ranges.push({
      start,
      end: endOf(node),
      lines: [node.loc!.start.line, node.loc!.end.line],
      outer,
      likeFixture,
      names: names[0] ? names : (outer ?? ANONYMOUS).names,
    });
  });
  return ranges.sort((a, b) => a.start - b.start);
}

const MAX_FILES = 500;
const cache = new Map<string, { modified: number | undefined; ranges: Range[] | undefined }>();

function rangesOf(file: string): Range[] | undefined {
  const modified = realFs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  let entry = cache.get(file);
  if (!entry || entry.modified !== modified) {
    if (cache.size >= MAX_FILES) cache.clear();
    const program = parseSource(file);
    cache.set(file, (entry = { modified, ranges: program && indexFunctions(program) }));
  }
  return entry.ranges;
}

/** The function around a position. Gives nothing when the file cannot be read as source. */
export function functionAt(file: string, line: number, column: number): FunctionInfo | undefined {
  let ranges: Range[] | undefined;
  try {
    ranges = rangesOf(file);
  } catch {
    // A name that is no path, or a tree too deep to walk.
  }
  if (!ranges) return undefined;
  const point = pointAt(line, column);
  let low = 0;
  for (let high = ranges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (ranges[middle]!.start <= point) low = middle + 1;
    else high = middle;
  }
  let range = ranges[low - 1];
  while (range && point >= range.end) range = range.outer;
  return range ?? ANONYMOUS;
}
