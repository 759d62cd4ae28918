import type { JournalLine, Share } from '@loopguard/core';
import { expect, test } from 'vitest';
import { createReport } from '../src/model/create-report';
import { createServedRun, recordsOfJournal } from '../src/run/served-run';

const START: JournalLine[] = [
  { type: 'program', id: 0, file: '/shop/server.js', root: '/shop', baselineFile: false },
  {
    type: 'finding',
    id: 0,
    finding: {
      ...{ api: 'fs.statSync', kind: 'call', weight: 1, file: 'a.js', line: 1, function: 'show' },
      ...{ group: 'request', route: 'GET /a', stack: [], hint: '', baselined: false },
    },
  },
];

function request(
  id: number,
  route: string,
  { ms = 0, measuredMs = ms, refused = false, target = 'x' } = {},
): JournalLine {
  const findings: Share[] = [
    [0, { count: 1, durationMs: ms, longestMs: ms, measuredMs, requests: 1, target }],
  ];
  const hidden = { allow: 0, include: 0, only: 0 };
  const blocking = { heldMs: ms, findings, advisories: [], timeline: [], omitted: 0, hidden };
  return { type: 'request', id, program: 0, route, refused, blocking: ms > 0 ? blocking : undefined };
}

const reportOf = (...lines: JournalLine[]) =>
  createReport([createServedRun('/shop', recordsOfJournal([...START, ...lines]), true)]);

test('a later line for a request takes the place of the earlier one', () => {
  const { routes, sites } = reportOf(
    request(0, 'GET /early', { ms: 1 }),
    request(1, 'GET /a', { ms: 5, target: 'y' }),
    request(0, 'GET /a', { ms: 2 }),
  );
  expect(routes).toMatchObject([{ route: 'GET /a', requests: 2, blocked: 2, heldMs: 7, longestMs: 5 }]);
  expect(sites).toMatchObject([{ count: 2, durationMs: 7, longestMs: 5, targets: ['x', 'y'], failed: true }]);
});

test.each([
  [false, true],
  [true, false],
])('when a later request is refused (%s), "first request only" is %s', (refused, firstOnly) => {
  const { routes } = reportOf(request(1, 'GET /a', { refused }), request(0, 'GET /a', { ms: 2 }));
  expect(routes[0]!.holds).toMatchObject([{ requests: 1, firstOnly }]);
});

test('a query that at first only waited for the disk keeps the time of a later, slower one', () => {
  const { runs } = reportOf(request(0, 'GET /a', { ms: 9, measuredMs: 0 }), request(1, 'GET /a', { ms: 50 }));
  expect(runs[0]!.files[0]!.tests[0]!.findings).toMatchObject([{ measuredMs: 50 }]);
});

test('a process that served nothing has no record', () => {
  expect(recordsOfJournal([...START, { type: 'notice', text: 'something' }])).toEqual([]);
});
