import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createContext } from '../src/context/context';
import { createRequests, outerRoutesOf, routeOf } from '../src/requests/request';
import { createScopes } from '../src/scope/scope';

function setUp() {
  const context = createContext();
  const clock = { time: 0 };
  const requests = createRequests(context, () => clock.time);
  requests.follow(true);
  const begin = (name, more = {}) => requests.begin({ kind: 'job', name, ...more });
  return { context, clock, requests, begin, scopes: createScopes(context) };
}

test('the context is on only while something needs it', () => {
  const { context, requests, begin, scopes } = setUp();
  const serial = scopes.open('test', { track: false });
  scopes.run(serial, () => expect(context.isOn()).toBe(false));
  const block = scopes.open('expect', { parent: serial, track: true });
  scopes.run(block, () => requests.serve(begin('a'), () => {}));
  scopes.close(block);
  expect(context.isOn()).toBe(true);
  requests.follow(false);
  expect(context.isOn()).toBe(false);
});

test('a scope and a request follow the same work, and neither replaces the other', async () => {
  const { requests, begin, scopes } = setUp();
  const blocks = [1, 2].map(() => scopes.open('allow', { track: true }));
  const request = begin('a');
  const look = async () => (await turn(), [scopes.current(), requests.current()]);
  const [first, second] = await Promise.all([
    scopes.run(blocks[0], () => requests.serve(request, look)),
    requests.serve(request, () => scopes.run(blocks[1], look)),
  ]);
  expect([first[0] === blocks[0], second[0] === blocks[1], first[1], second[1]]).toEqual([
    true,
    true,
    request,
    request,
  ]);
  expect(await look()).toEqual([undefined, undefined]);
});

test('requests nest, and what an inner one leaves running falls to the outer', () => {
  const { clock, requests, begin } = setUp();
  requests.serve(begin('outer'), () => {
    expect(begin('other', { isFromSocket: true }).parent).toBeUndefined();
    const inner = begin('inner');
    expect(outerRoutesOf(inner)).toEqual(['outer']);
    requests.serve(inner, () => {
      requests.end(inner, false);
      clock.time = 900;
      expect(routeOf(requests.current())).toBe('inner');
      clock.time = 1100;
      expect(routeOf(requests.current())).toBe('outer');
    });
  });
});

test('a job that starts the next one builds no endless chain', () => {
  const { requests, begin } = setUp();
  const nest = (left) =>
    left === 0 ? requests.current() : requests.serve(begin('job'), () => nest(left - 1));
  expect(outerRoutesOf(nest(100))).toHaveLength(7);
});

test('a name may change until its request ends', () => {
  const { requests, begin } = setUp();
  const source = { text: 'early', name: () => source.text };
  const request = begin(source);
  source.text = 'final';
  requests.end(request, false);
  source.text = 'late';
  expect(request.name).toBe('final');
});
