import { expect, test } from 'vitest';
import {
  ATOMICS_WAIT,
  BUILT_INS,
  BUSY_WAIT,
  NATIVE,
  STALL,
} from '../../packages/core/src/catalogue/catalogue';
import { LIBRARIES, libraryRule, wordsOf } from '../../packages/core/src/catalogue/libraries';
import { ADDONS, COMPILED } from '../hints/addons';
import { AWAITED_BCRYPTJS, PASSWORDS } from '../hints/dependencies';
import { NODE_CALLS } from '../hints/node-calls';
import { HEAP, NODE_OTHERS } from '../hints/node-others';
import { STALLS } from '../hints/stalls';

const proofs = [NODE_CALLS, NODE_OTHERS, HEAP, PASSWORDS, AWAITED_BCRYPTJS, STALLS, ADDONS, COMPILED].flat();
const rules = [
  ...[BUILT_INS, NATIVE, ATOMICS_WAIT, BUSY_WAIT, STALL].flat(),
  ...Object.entries(LIBRARIES).flatMap(([library, { calls }]) =>
    calls.flatMap((each) => wordsOf(each.names).map((name) => libraryRule(library, each, name))),
  ),
];

test('each rule has a proof in test/hints/', () => {
  expect(rules.map(({ api }) => api).filter((api) => !proofs.some((proof) => proof.api === api))).toEqual([]);
});

test('so has each hint, word for word', () => {
  const hints = [
    ...rules.flatMap(({ hint, quickHint }) => [hint, quickHint ?? hint]),
    ...Object.entries(LIBRARIES).flatMap(([library, { stallHint }]) =>
      stallHint ? `the time went into ${library}: ${stallHint}` : [],
    ),
  ];
  expect(hints.filter((hint) => !proofs.some((proof) => proof.hint === hint))).toEqual([]);
});

test('what writes or deletes is never told to happen at start-up', () => {
  expect(rules.filter(({ changesData, hint }) => changesData && hint.includes('start-up'))).toEqual([]);
});
