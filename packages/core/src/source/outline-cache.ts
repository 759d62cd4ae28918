// A source file is parsed once for each text that it has.
import { buildOutline, type FunctionRange, type Outline } from './build-outline';
import { currentText } from './current-text';
import { parseSource } from './parse';
import { createSharing } from './source-store';

const MAX_FILES = 500;

function parseOutline(file: string, text: string): Outline | undefined {
  const program = parseSource(file, text);
  return program && buildOutline(program);
}

/** It has the index of the function around it, and no names if it shares that function's. */
type StoredFunction = Omit<FunctionRange, 'outer' | 'names'> & { outer?: number; names?: string[] };

function toText({ functions, tests }: Outline): string {
  const indexes = new Map(functions.map((range, index) => [range, index]));
  const stored = functions.map((range): StoredFunction => ({
    ...range,
    outer: range.outer && indexes.get(range.outer),
    names: range.names === range.outer?.names ? undefined : range.names,
  }));
  return JSON.stringify({ functions: stored, tests });
}

function fromText(text: string): Outline {
  const stored = JSON.parse(text) as Omit<Outline, 'functions'> & { functions: StoredFunction[] };
  const functions: FunctionRange[] = [];
  for (const range of stored.functions) {
    // In source order, a function comes after the one around it.
    const outer = range.outer === undefined ? undefined : functions[range.outer];
    functions.push(Object.assign(range, { outer, names: range.names ?? outer!.names }));
  }
  return { functions, tests: stored.tests };
}

export function createOutlineCache(parse = parseOutline) {
  const recent = new Map<string, { text: string; outline: Outline | undefined }>();
  const { shareThrough, store } = createSharing();

  function find(file: string, text: string): Outline | undefined {
    const stored = store()?.read(file, text);
    if (stored !== undefined) return fromText(stored);
    const outline = parse(file, text);
    // A failure is not stored: the parser may only have run out of stack.
    if (outline) store()?.write(file, text, toText(outline));
    return outline;
  }

  return {
    shareThrough,
    /** The outline of a file as it is now. Gives nothing when the file cannot be read as source. */
    outlineOf(file: string, text = currentText(file)): Outline | undefined {
      if (text === undefined) return undefined;
      const known = recent.get(file);
      if (known?.text === text) return known.outline;
      if (recent.size >= MAX_FILES) recent.clear();
      try {
        const outline = find(file, text);
        recent.set(file, { text, outline });
        return outline;
      } catch {
        // A tree too deep to walk.
        return undefined;
      }
    },
  };
}

export const outlines = createOutlineCache();
