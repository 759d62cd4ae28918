import path from 'node:path';
import { isAbsolute, packageOf, pathOfScript, relativeTo, slashed } from '../support/paths';
import type { Place } from '../source/outline';
import { NODE_RELAYS, RELAYS, RUNNERS } from './tooling';

/** `native` has no source that we could read. A `relay` only passes the call on. */
type Origin = 'project' | 'package' | 'relay' | 'runner' | 'node' | 'native' | 'own';

export interface Script {
  origin: Origin;
  /** Absolute, or Node's name for one of its own modules. */
  path: string;
  /** Relative to the root. */
  file: string;
  package?: { name: string; file: string };
}

export interface Position {
  script: Script;
  line: number;
  column: number;
}

/** One place in the code that is running, which may be transformed. */
export interface Frame extends Position {
  /** The script's name, as V8 gives it. */
  url: string;
  /** How many characters of the script come before it. A profile does not tell. */
  position?: number;
  /** V8's hash of the script's text. Only where that text holds its source map. */
  scriptHash?: string;
  /** V8's name for the function. */
  name: string;
  typeName?: string;
  /** It is waiting at an `await`. */
  waiting: boolean;
  /** It is the top-level code of a module. */
  topLevel: boolean;
  /** Its position is where its function starts, which is all that a profile tells. */
  isFunctionStart?: boolean;
  // Filled in on first need.
  original?: Position;
  source?: Place;
}

const OWN_FOLDER = path.dirname(pathOfScript(import.meta.url));

function originOf(file: string, inPackage: Script['package']): Origin {
  if (path.dirname(file) === OWN_FOLDER || inPackage?.name === 'loopguard') return 'own';
  if (!inPackage) return 'project';
  const { name } = inPackage;
  if (RELAYS.test(name) || (name === 'vitest' && /\bspy\b/.test(inPackage.file))) return 'relay';
  const isRunner = RUNNERS.test(name) || (name === 'vite' && inPackage.file.includes('module-runner'));
  return isRunner ? 'runner' : 'package';
}

export function describeScript(url: string, root: string): Script {
  if (url.startsWith('node:'))
    return { origin: NODE_RELAYS.test(url) ? 'relay' : 'node', path: url, file: url };
  const absolute = pathOfScript(url);
  if (!isAbsolute(absolute)) return { origin: 'native', path: url, file: url };
  const file = relativeTo(root, absolute);
  // The root itself may lie in a node_modules folder, and then its neighbours are packages.
  const inPackage = packageOf(file.startsWith('../') ? slashed(absolute) : file);
  return { origin: originOf(absolute, inPackage), path: absolute, file, package: inPackage };
}

export const isProject = (frame: Frame): boolean => frame.script.origin === 'project';

/** Code of the project or of its dependencies. */
export const isUserCode = (frame: Frame): boolean => isProject(frame) || frame.script.origin === 'package';

/** The index of the project's nearest frame or, with none, of a dependency's. */
export const nearestOf = (frames: Frame[]): number =>
  frames.findIndex(frames.some(isProject) ? isProject : isUserCode);
