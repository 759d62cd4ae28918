// One reading of a source file, for `scan` and for pruning a baseline. It is plain data, so the tree can be let go.
import type { Node } from '@babel/types';
import { isMember, methodCallOf, placeNameOf, withoutTypes } from '../expressions';
import {
  endOf,
  isCall,
  isFunction,
  lastNameOf,
  parseSource,
  readSource,
  startOf,
  walk,
  type Call,
} from '../parse';
import type { ShapeKind } from '../shapes/shape';
import { shapeOf } from '../shapes/shape-of';
import { contextOf, TOP_LEVEL, type Context } from './context';
import { exportsOf, type Export } from './exports';
import { nameHandedOnBy } from './handed-on';
import { routeDeclaredBy } from './handlers';
import { keyOf, moduleLoadedBy, originOf, type Origin } from './origin';

interface Located {
  line: number;
  column: number;
  function: string;
}

export interface IndexedCall extends Located {
  origin: Origin | undefined;
  /** The callee's last name as it is written. One that is worked out at run time, as in `fs[name]()`, is `COMPUTED`. */
  name: string | undefined;
  /** The whole call, from the first to the second of these points. `line` and `column` are those of its name. */
  range: [start: number, end: number];
  /** The value of each argument that is written out. */
  args: unknown[];
  /** It neither runs as its module loads, nor stands under `if (import.meta.vitest)`. */
  isInFunction: boolean;
}

export interface FileIndex {
  /** The calls of what comes from elsewhere, and those that may be such. */
  calls: IndexedCall[];
  suspects: (Located & { kind: ShapeKind })[];
  /** Modules, as the file spells them. */
  imports: string[];
  exports: Export[];
  routes: string[];
  handedOn: Set<string>;
}

export const COMPUTED = '[]';

const A_FUNCTION = () => {};
const STDIO: Record<string, number | undefined> = { 'process.stdout.fd': 1, 'process.stderr.fd': 2 };

function valueOf(node: Node): unknown {
  if (node.type === 'NumericLiteral' || node.type === 'StringLiteral') return node.value;
  return isFunction(node) ? A_FUNCTION : isMember(node) ? STDIO[placeNameOf(node) ?? ''] : undefined;
}

const isInFunction = ({ owner, isTest }: Context) => owner !== undefined && !isTest;

const locate = ({ loc }: Node, { name }: Context): Located => ({
  line: loc!.start.line,
  column: loc!.start.column + 1,
  function: name,
});

function indexCall(node: Call, ancestors: Node[], context: Context): IndexedCall | undefined {
  const method = methodCallOf(node);
  const isIndirect = method?.name === 'call' || method?.name === 'apply';
  const callee = isIndirect ? method.object : withoutTypes(node.callee);
  const origin = originOf(callee, ancestors);
  const name = isMember(callee) ? (keyOf(callee) ?? COMPUTED) : lastNameOf(callee);
  if (!origin && name !== COMPUTED && !name?.endsWith('Sync')) return undefined;
  const named = isMember(node.callee) ? node.callee.property : node.callee;
  return {
    ...locate(named, context),
    origin,
    name,
    range: [startOf(node), endOf(node)],
    args: isIndirect ? [] : node.arguments.map(valueOf),
    isInFunction: isInFunction(context),
  };
}

function importOf(node: Node): string | undefined {
  if (node.type === 'ImportDeclaration' && node.importKind === 'type') return undefined;
  return 'source' in node && node.source?.type === 'StringLiteral' ? node.source.value : moduleLoadedBy(node);
}

function indexProgram(program: Node, mentionsSync: boolean): FileIndex {
  const index: FileIndex = {
    calls: [],
    suspects: [],
    imports: [],
    exports: [],
    routes: [],
    handedOn: new Set(),
  };
  const suspected = new Set<string>();
  let context = TOP_LEVEL;
  walk(program, (node, ancestors) => {
    const handedOn = mentionsSync && nameHandedOnBy(node, ancestors);
    if (handedOn) index.handedOn.add(handedOn);
    if (node.type === 'Identifier') return;
    context = contextOf(node, ancestors, context);

    const call = isCall(node) && indexCall(node, ancestors, context);
    if (call) index.calls.push(call);
    const shape = isInFunction(context) && shapeOf(node, ancestors);
    if (shape && !shape.looksHarmless) {
      // One of each kind for a function, since whoever opens it sees the others.
      const key = `${shape.kind} ${context.owner!.start}`;
      if (!suspected.has(key)) index.suspects.push({ ...locate(shape.at, context), kind: shape.kind });
      suspected.add(key);
    }
    const [module, route] = [importOf(node), routeDeclaredBy(node)];
    if (module !== undefined) index.imports.push(module);
    if (route !== undefined) index.routes.push(route);
    index.exports.push(...exportsOf(node, ancestors));
  });
  return index;
}

/** Gives nothing for a file that cannot be read as source. */
export function indexFile(file: string, text = readSource(file)): FileIndex | undefined {
  const program = parseSource(file, text);
  try {
    return program && indexProgram(program, text!.includes('Sync'));
  } catch {
    // A tree too deep to walk, or one that the parser's recovery from an error left incomplete.
    return undefined;
  }
}
