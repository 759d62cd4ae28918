// The heartbeat, with a made-up clock, timer and profiler.
import { expect, onTestFinished, test, vi } from 'vitest';
import { createContext } from '../src/context/context';
import { createRequests } from '../src/requests/request';
import { createHeartbeat } from '../src/stalls/heartbeat';
import { total } from '../src/stalls/weigh';
import { notices } from '../src/support/notices';

const SAMPLE_MS = 5;
const node = { callFrame: { functionName: 'work' } };

function setUp({
  obstacle = undefined as string | undefined,
  onRecord = (() => {}) as (watch) => void,
} = {}) {
  const clock = { time: 0, cpuMs: 0, queuedMs: 0 };
  const timers = new Map<() => void, number>();
  const followers = new Set<(stretch: object) => void>();
  const samples = [];
  const recorded = [];
  const profiler = {
    start: vi.fn(() => SAMPLE_MS),
    release: vi.fn(),
    isDue: vi.fn(() => false),
    takeSamples: vi.fn(() => samples.splice(0)),
  };
  const requests = createRequests(createContext(), () => clock.time);
  requests.follow(true);
  const heartbeat = createHeartbeat({
    now: () => clock.time,
    threadTime: () => ({ cpuMs: clock.cpuMs, queuedMs: clock.queuedMs, turns: 0 }),
    every: (ms, work) => (timers.set(work, ms), () => timers.delete(work)),
    profiler,
    obstacle: () => obstacle,
    timeline: { follow: ({ onStretch }) => (followers.add(onStretch), () => followers.delete(onStretch)) },
    requests,
    promiseJobs: { follow() {}, unfollow() {}, forget() {}, seenFor: () => ({ turns: [], jobs: [] }) },
    // Here a scope is the list of its watches.
    watchesOf: (scope) => scope,
    record(watch, { evidence }) {
      recorded.push([watch.name, total(evidence)]);
      onRecord(watch);
    },
  });

  /** Holds the loop with code that these watches are told of. */
  function hold(ms: number, scope: object[], { isInCall = false, spent = 'cpuMs' } = {}) {
    for (const onStretch of followers) onStretch({ from: clock.time + 1, scope, isOwnWork: false, isInCall });
    for (const end = clock.time + ms; clock.time < end; clock[spent] += SAMPLE_MS)
      samples.push({ node, time: (clock.time += SAMPLE_MS) });
  }

  function watch(name: string, settings = {}, isMonitor = false) {
    const made = { name, isMonitor, settings: { stallMs: 100, explicit: true, ...settings } };
    heartbeat.watchStalls(made, (text) => recorded.push([name, text]));
    return made;
  }

  const turn = () => [...timers.keys()].forEach((work) => work());
  const request = (fields = {}) => requests.begin({ kind: 'named', name: 'job', ...fields });
  return { heartbeat, requests, profiler, timers, followers, recorded, watch, hold, turn, request };
}

test('a long hold is recorded once, and short ones do not add up', () => {
  const { recorded, profiler, watch, hold, turn } = setUp();
  const a = watch('a');
  for (const ms of [60, 60, 60]) {
    hold(ms, [a]);
    turn();
  }
  expect(profiler.takeSamples).not.toHaveBeenCalled();
  for (const ms of [150, 0]) {
    hold(ms, [a]);
    turn();
  }
  expect(recorded).toEqual([['a', 150]]);
});

test.each([
  ['a wait for a core', { spent: 'queuedMs' }],
  ['a wrapped call', { isInCall: true }],
])('%s is no part of a hold', (_, how) => {
  const { recorded, watch, hold, turn } = setUp();
  const a = watch('a');
  hold(50, [a]);
  hold(500, [a], how);
  turn();
  expect(recorded).toEqual([]);
});

test('each watch gets the part of a hold that its own code took', () => {
  const { recorded, watch, hold, turn } = setUp();
  const [a, b, c] = [watch('a'), watch('b'), watch('c')];
  hold(150, [a]);
  hold(200, [b]);
  hold(50, [c]);
  turn();
  expect(recorded).toEqual([
    ['a', 150],
    ['b', 200],
  ]);
});

test('the last hold is checked as a watch ends, and nothing runs on after the last watch', () => {
  const { heartbeat, recorded, profiler, timers, followers, watch, hold } = setUp();
  const [a, b] = [watch('a'), watch('b', { stallMs: 20 })];
  expect([...timers.values()]).toEqual([2]);
  hold(150, [a]);
  heartbeat.unwatchStalls(a);
  expect([recorded, timers.size]).toEqual([[['a', 150]], 1]);
  expect(profiler.release).not.toHaveBeenCalled();
  heartbeat.unwatchStalls(b);
  expect([timers.size, followers.size, profiler.release.mock.calls.length]).toEqual([0, 0, 1]);
});

test('a hold that was looked at early is recorded whole at the next beat', () => {
  const { heartbeat, recorded, watch, hold, turn } = setUp();
  const a = watch('a');
  hold(150, [a]);
  heartbeat.lookAtHoldSoFar(a);
  hold(50, [a]);
  turn();
  expect(recorded).toEqual([
    ['a', 150],
    ['a', 200],
  ]);
});

test('a request that is called directly begins a new hold, unless it is inside another', () => {
  const { requests, recorded, watch, hold, turn, request } = setUp();
  const a = watch('a');
  const threeRequests = () => [60, 60, 60].forEach((ms) => (request(), hold(ms, [a])));
  threeRequests();
  requests.serve(request(), threeRequests);
  turn();
  expect(recorded).toEqual([['a', 180]]);
});

test("under only: 'requests', the profiler waits for the first request", () => {
  const { heartbeat, recorded, profiler, watch, hold, turn, request } = setUp();
  const [a, ended] = [watch('a', { only: 'requests' }), watch('ended', { only: 'requests' })];
  heartbeat.unwatchStalls(ended);
  heartbeat.prepareForStalls(a.settings);
  expect(profiler.start).not.toHaveBeenCalled();
  request({ isFromSocket: true });
  hold(150, [a, ended]);
  turn();
  expect(recorded).toEqual([['a', 150]]);
});

test("a monitor's profile is taken often, so that taking it stays quick", () => {
  const { profiler, watch, turn } = setUp();
  for (const isMonitor of [false, true]) {
    watch('a', {}, isMonitor);
    turn();
  }
  expect(profiler.isDue.mock.calls).toEqual([[20_000], [500]]);
});

test('where there can be no profile, the watch is told why', () => {
  const { recorded, timers, watch } = setUp({ obstacle: 'this Node has no inspector' });
  watch('a');
  expect([recorded, timers.size]).toEqual([[['a', 'stallMs is off: this Node has no inspector.']], 0]);
});

test('a callback that begins a request does not have the same hold recorded again', () => {
  const { recorded, watch, hold, turn, request } = setUp({
    onRecord: () => recorded.length < 9 && request(),
  });
  hold(150, [watch('a'), watch('b')]);
  turn();
  expect(recorded).toEqual([
    ['a', 150],
    ['b', 150],
  ]);
});

test('an error in recording one hold is told, and stops neither other watches nor the next hold', () => {
  const told = [];
  notices.sendTo((text) => told.push(text));
  onTestFinished(() => notices.sendTo(undefined));
  const onRecord = () => {
    if (recorded.length === 1) throw new Error('broken');
  };
  const { recorded, watch, hold, turn } = setUp({ onRecord });
  const both = [watch('a'), watch('b')];
  for (const ms of [150, 50]) {
    hold(ms, both);
    turn();
  }
  expect(recorded).toEqual([
    ['a', 150],
    ['b', 150],
  ]);
  expect(told).toEqual([expect.stringMatching(/looking for a stall.*broken/)]);
});
