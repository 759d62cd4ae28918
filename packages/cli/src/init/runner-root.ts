import path from 'node:path';
import { readFile } from '@loopguard/report';
import { keyOf, parseSource, reachedFrom, stringOf, UnsafeEdit } from './syntax';
import type { Target } from './targets';

/** The root that a config sets: `null` where its code works that out. */
function rootOption({ runner, file }: Target): string | null | undefined {
  if (!file) return undefined;
  try {
    const key = runner === 'jest' ? 'rootDir' : 'root';
    const property = reachedFrom(parseSource(readFile(file), file))
      .filter((node) => node.type === 'ObjectProperty')
      .find((node) => keyOf(node.key, node.computed) === key);
    if (!property) return undefined;
    const { value } = property;
    return value.type === 'Identifier' && value.name === '__dirname'
      ? path.dirname(file)
      : (stringOf(value) ?? null);
  } catch (error) {
    if (error instanceof UnsafeEdit) return null;
    throw error;
  }
}

/** The runner's own root, if it can be told without running the config. */
export function runnerRootOf(target: Target): string | undefined {
  if (target.runner === 'jest' && target.root) return target.root;
  const option = rootOption(target);
  return option === null ? undefined : path.resolve(target.root ?? target.dir, option ?? '.');
}
