import type { Node } from '@babel/types';
import { keyOf, mentions, stringOf } from './syntax';

export const SETUP = 'loopguard/jest/setup';
const ENVIRONMENT = /^loopguard\/jest(\/jsdom)?$/;

/** Options on Jest's command line. Each replaces the config's, in every project. */
export interface JestOverrides {
  preset?: string;
  setupFiles?: string[];
  environment?: string;
}

const isOurPreset = (node: Node) =>
  node.type === 'ObjectProperty' &&
  keyOf(node.key, node.computed) === 'preset' &&
  stringOf(node.value) === 'loopguard';

/** Whether Jest loads the guard, given these nodes of its config. */
export function hasGuard(nodes: Node[], { preset, setupFiles, environment }: JestOverrides): boolean {
  return (
    (preset ? preset === 'loopguard' : nodes.some(isOurPreset)) ||
    (setupFiles ? setupFiles.includes(SETUP) : nodes.some((node) => stringOf(node) === SETUP)) ||
    (environment ? ENVIRONMENT.test(environment) : mentions(nodes, ENVIRONMENT))
  );
}
