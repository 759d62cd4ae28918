import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isWithin, nearestOpen, ownerOf, UNOWNED } from '../src/scope/ownership';

/** Scopes in the order of opening, and work that comes from one of them or from none. */
const world = fc
  .record({
    plans: fc.array(
      fc.record({
        kind: fc.constantFrom('test', 'expect', 'allow', 'measure', 'unit'),
        parent: fc.option(fc.nat()),
        open: fc.boolean(),
        overlapped: fc.boolean(),
        isOutside: fc.boolean(),
      }),
      { maxLength: 7 },
    ),
    starter: fc.option(fc.nat(), { freq: 3 }),
  })
  .map(({ plans, starter }) => {
    const scopes = [];
    const pick = (among, index) => (index === null ? undefined : among[index % among.length]);
    for (const { kind, parent, open, overlapped } of plans) {
      const isBlock = kind !== 'test' && kind !== 'unit';
      const around = scopes.filter((scope) => isBlock || scope.kind === 'unit');
      scopes.push({ kind, parent: pick(around, parent), open, overlapped: overlapped && kind === 'test' });
    }
    // A test takes its blocks with it as it closes.
    for (const closed of scopes.filter((scope) => scope.kind === 'test' && !scope.open))
      for (const scope of scopes) scope.open &&= !isWithin(scope, closed);
    const open = scopes.filter((scope) => scope.open);
    const tests = open.filter(({ kind }) => kind === 'test');
    if (tests.length > 1) for (const each of tests) each.overlapped = true;
    const outside = scopes.filter(({ kind }, index) => kind === 'expect' && plans[index].isOutside);
    const startedBy = pick(scopes, starter);
    return { open, outside, starter: nearestOpen(startedBy), owner: ownerOf({ startedBy, outside }, open) };
  });

const holds = (applies, check) =>
  fc.assert(fc.property(world.filter(applies), check), { seed: 20261223, numRuns: 500 });
const isKnown = ({ starter }) => starter !== undefined && starter.kind !== 'unit';
const isGuessed = (each) => !isKnown(each) && each.owner !== undefined && each.owner !== UNOWNED;

test('work belongs to the nearest open test or block that started it, whatever else is open', () =>
  holds(isKnown, ({ owner, starter }) => void expect(owner).toBe(starter)));

test('other work is never excused or measured by a block that did not start it', () =>
  holds(isGuessed, ({ owner, open }) => {
    expect(['test', 'expect']).toContain(owner.kind);
    expect(open).toContain(owner);
  }));

test('work stays in its unit, and out of the blocks that it left behind', () =>
  holds(isGuessed, ({ owner, starter, outside }) => {
    expect(!starter || isWithin(owner, starter)).toBe(true);
    expect(outside.some((block) => isWithin(owner, block))).toBe(false);
  }));

test('a test that has overlapped another is blamed only for the work of its own unit', () =>
  holds(isGuessed, ({ owner, starter }) => {
    let around = owner;
    while (around && around.kind !== 'test') around = around.parent;
    expect(!around?.overlapped || around.parent === starter).toBe(true);
  }));

test('no work is lost while a test that could have started it is open', () =>
  holds(
    ({ open, starter }) => open.some((each) => each.kind === 'test' && (!starter || isWithin(each, starter))),
    ({ owner }) => void expect(owner).toBeDefined(),
  ));

test('of two blocks side by side neither is blamed: the test around them is', () => {
  const scope = (kind, parent?) => ({ kind, parent, open: true, overlapped: false });
  const around = scope('test');
  const [left, right] = [scope('expect', around), scope('expect', around)];
  expect(ownerOf({}, [around, left])).toBe(left);
  expect(ownerOf({}, [around, left, right])).toBe(around);
  expect(ownerOf({}, [scope('expect'), scope('expect')])).toBe(UNOWNED);
});
