// What each part of the benchmark should show, against an unguarded run. A part prints this above its figures.
export const TARGETS = {
  suites: "defaults 1.03×; hangMs 1% more; only: 'requests' with stallMs as the defaults; recommended 1.08×",
  http: 'defaults 1.05×',
  baselined: 'defaults 1.3×',
  micro:
    'a repeated call 1.5 stack captures more; a call outside tests 30 ns more; awaits 1.05×; clock reads 1.5×',
  'first-call': '5 ms',
  server: '1.10× the CPU time',
  scale: "a worker's memory does not grow with the work",
  steadiness: 'no wrong verdict',
  quietness: 'no stall',
  growth: 'no false alarm, and at most 1% missed',
};
