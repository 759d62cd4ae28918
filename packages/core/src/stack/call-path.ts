// Turns a raw stack into a call path. A repeated call finds its path by a hash.
import type { BlockingRule } from '../catalogue/catalogue';
import type { FormerPlace } from '../model/file-record';
import type { HotLine } from '../model/public-types';
import type { BaselineEntry } from '../options/baseline-entries';
import type { Realm } from '../support/builtins';
import { captureStack, NEAREST_FRAMES, type CallSite } from './capture';
import { createDeepStacks } from './deep-stacks';
import { describeScript, isUserCode, type Frame, type Script } from './frame';
import { askMapFile } from './map-files';

export interface CallPath {
  rule: BlockingRule;
  /** Nearest first. */
  frames: Frame[];
  exempt?: boolean;
  /** For a stall: what the time went into, where that is known. */
  cause?: 'regexp' | 'json' | 'intl';
  /** For a stall that is named for a caller of the running function: the index of that caller. */
  subject?: number;
  hold?: Hold;
  /** For a query with no frame of the project's: the frames from this index on await its result. */
  awaitedFrom?: number;
}

/** What a stall's samples tell beside its path. */
export interface Hold {
  hotLines?: HotLine[];
  formerly?: FormerPlace;
  /** The entry of the baseline that it took too long for. */
  outgrown?: BaselineEntry;
  /** The test may have made several calls that add up to it. */
  mayBeSeveralCalls?: boolean;
  /** It is a chain of microtasks, which this loop keeps going. */
  loop?: AwaitingLoop;
}

export interface AwaitingLoop {
  /** A frame of the function that the loop is in. */
  frame: Frame;
  /** The file and the loop's first line. */
  place: string;
}

interface Interned extends Frame {
  position: number;
}

const MAX_PATHS = 5000;
const scripts = new Map<string, Script>();
/** By script, and then by position. */
const frames = new Map<string, Map<number, Interned>>();
const paths = new Map<number, CallPath & { frames: Interned[] }>();

/** Whose stacks these are. The realm has the runner's source maps, and must stay collectable. */
export const project = { root: '', realm: undefined as WeakRef<Realm> | undefined, hasInlineMaps: false };

function forget(): void {
  scripts.clear();
  frames.clear();
  paths.clear();
  deepStacks.forget();
}

/** Call for each test file: the same script may be transformed differently, or have been edited. */
export function setProject(root: string, realm?: Realm, hasInlineMaps = false): void {
  project.hasInlineMaps = hasInlineMaps;
  project.root = root;
  project.realm = realm && new WeakRef(realm);
  forget();
}

export function scriptOf(url: string): Script {
  let script = scripts.get(url);
  if (!script) scripts.set(url, (script = describeScript(url, project.root)));
  return script;
}

/** A bundle holds the project's dependencies too, and only its source map tells them from the project. */
export function unbundle<Each extends Frame>(frame: Each): Each {
  const mapped = frame.script.origin === 'project' && askMapFile(frame);
  if (!mapped) return frame;
  const script = scriptOf(mapped.url);
  // esbuild puts a module that is loaded late in a function that has the name of its file.
  frame.topLevel ||= /\/.*\.[cm]?[jt]sx?$/.test(frame.name);
  return script.origin === 'project' ? frame : { ...frame, script, line: mapped.line, column: mapped.column };
}

// Jest and Vitest name some scripts only by a sourceURL comment.
const urlOf = (site: CallSite) => site.getScriptNameOrSourceURL() ?? '';

export function frameOf(site: CallSite): Interned {
  const position = site.getPosition();
  const url = urlOf(site);
  const waiting = site.isAsync();
  let inScript = frames.get(url);
  if (!inScript) frames.set(url, (inScript = new Map<number, Interned>()));
  // A function is at its `await` both as it begins to wait and while it does.
  const key = 2 * position + Number(waiting);
  let frame = inScript.get(key);
  if (frame) return frame;
  const name = site.getFunctionName() ?? '';
  const script = scriptOf(url);
  // For the first line of a script V8 reads all its text, and nothing shows a line of these.
  const hasPlace = script.origin !== 'runner' && script.origin !== 'node' && script.origin !== 'own';
  frame = {
    url,
    position,
    script,
    scriptHash: project.hasInlineMaps && script.origin === 'project' ? site.getScriptHash() : undefined,
    name,
    typeName: (script.origin === 'package' && site.getTypeName()) || undefined,
    line: (hasPlace && site.getLineNumber()) || 0,
    column: (hasPlace && site.getColumnNumber()) || 0,
    waiting,
    topLevel:
      hasPlace && !name && site.getEnclosingLineNumber() === 1 && (site.getEnclosingColumnNumber() ?? 0) <= 2,
  };
  inScript.set(key, (frame = unbundle(frame)));
  return frame;
}

export const deepStacks = createDeepStacks(frameOf);

const positions: number[] = [];
const NONE: Interned[] = [];

/**
 * Two files can have a call at the same position, so the user's frames are told by their scripts too. Asking V8 for
 * those is a fifth of what a repeated call costs, but asking for less could blame the wrong line.
 */
function isSame(known: Interned[], sites: CallSite[], below: Interned[]): boolean {
  if (known.length !== sites.length + below.length) return false;
  for (let i = 0; i < below.length; i++) if (known[sites.length + i] !== below[i]) return false;
  for (let i = 0; i < sites.length; i++) {
    const frame = known[i]!;
    if (frame.position !== positions[i] || (isUserCode(frame) && frame.url !== urlOf(sites[i]!)))
      return false;
  }
  return true;
}

export function callPathOf(rule: BlockingRule, sites: CallSite[], below = NONE): CallPath {
  let hash = rule.api.length;
  for (let i = 0; i < sites.length; i++)
    hash = (Math.imul(hash, 31) + (positions[i] = sites[i]!.getPosition())) | 0;
  // On a collision, the next free number is used.
  for (hash >>= 1; ; hash++) {
    const known = paths.get(hash);
    if (!known) break;
    if (known.rule === rule && isSame(known.frames, sites, below)) return known;
  }
  if (paths.size >= MAX_PATHS) forget();
  const path = { rule, frames: Array.from(sites, frameOf).concat(below) };
  paths.set(hash, path);
  return path;
}

/** The path of the call that `above` is making. Gives nothing while a stack is being formatted. */
export function callPathAbove(rule: BlockingRule, above: unknown): CallPath | undefined {
  const sites = captureStack(above);
  if (!sites) return undefined;
  return callPathOf(rule, sites, sites.length < NEAREST_FRAMES ? NONE : deepStacks.below(sites, above));
}
