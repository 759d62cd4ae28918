import { describe, expect, test } from 'vitest';
import { compareReports, mergeReports, readReport, renderJson } from '../src';
import { createReport } from '../src/model/create-report';
import { finding, reportOf, run, served, serverFile, serverReport, tempFile, validatorOf } from './builders';

const stall = served('POST /rank', 1, { api: 'stall', kind: 'stall', weight: 50, line: 9, durationMs: 80 });

test.each([
  [['app', 'request'], 'request'],
  [['test', 'app'], 'app'],
  [['test'], 'test'],
  [[undefined], undefined],
])('calls of the groups %j make a site of the group %s', (groups, group) => {
  expect(reportOf(groups.map((group) => finding({ group }))).sites[0].group).toBe(group);
});

test("a site's routes count the requests of every file and shard, also where it did not block", () => {
  const { sites, routes } = mergeReports([
    serverReport({ 'GET /a': 3, 'GET /b': 1 }, [served('GET /a', 2), served('GET /b', 1, { durationMs: 1 })]),
    createReport([
      run([serverFile({ 'GET /a': 4 }, [served('GET /a', 4)]), serverFile({ 'GET /a': 5 }, [])]),
    ]),
  ]);
  expect(sites[0].routes).toStrictEqual([
    { route: 'GET /a', requests: 6, of: 12 },
    { route: 'GET /b', requests: 1, of: 1 },
  ]);
  expect(routes).toMatchObject([
    { route: 'GET /b', requests: 1, blocked: 1, heldMs: 1 },
    {
      route: 'GET /a',
      requests: 12,
      blocked: 6,
      heldMs: 4,
      longestMs: 1,
      holds: [{ requests: 6, durationMs: 4 }],
    },
  ]);
});

test('merged routes are bounded, keep the worst by name, and lose no request', () => {
  const shard = (prefix: string) => {
    const names = Array.from({ length: 400 }, (_, index) => `GET /${prefix}${index}`);
    return serverReport(
      Object.fromEntries(names.map((name) => [name, 2])),
      names.map((name, index) => served(name, 1, { durationMs: index + 1 })),
    );
  };
  const { routes, sites } = mergeReports([shard('a'), shard('b')]);
  expect(routes).toHaveLength(501);
  expect(routes.find(({ route }) => route === 'GET /b399')).toMatchObject({ heldMs: 400 });
  expect(sites[0].routes).toHaveLength(501);
  expect(sites[0].routes).toContainEqual({ route: '(other routes)', requests: 300, of: 600 });
});

test('a site with quick calls and a slow one has the hint of the slow one', () => {
  const calls = [0.1, 80, 0.2].map((ms) => served('GET /', 2, { longestMs: ms, hint: `for ${ms} ms` }));
  expect(serverReport({ 'GET /': 6 }, calls).sites[0].hint).toBe('for 80 ms');
});

describe('a first request only', () => {
  const START_UP = 'do this once at start-up; if it depends on the request, use fs.promises.readFile';
  const hintOf = (...files) => createReport([run(files)]).sites[0].hint;
  const file = (seen: number, fields = {}) => serverFile({ 'GET /': seen }, [served('GET /', 1, fields)]);

  test('is fixed at start-up, however many test files paid it', () => {
    expect(hintOf(file(3))).toBe(START_UP);
    expect(hintOf(file(3), file(1))).toBe(START_UP);
    expect(hintOf(file(3, { hint: 'use fs.promises.readFile, or do this once at start-up' }))).toBe(START_UP);
  });

  test('is not claimed without a later request that went by', () => {
    for (const files of [
      [file(1), file(1)],
      [file(1), serverFile({ 'GET /': 4 }, [])],
      [file(3, { firstRequests: 0 })],
    ]) {
      expect(hintOf(...files)).toBe('use fs.promises.readFile');
    }
  });

  test('is not claimed for a site that blocks again on another route', () => {
    const both = serverFile({ 'GET /': 3, 'GET /b': 2 }, [served('GET /', 1), served('GET /b', 2)]);
    expect(hintOf(both)).toBe('use fs.promises.readFile');
  });

  test('keeps what was found in front of the fix', () => {
    expect(hintOf(file(3, { hint: 'the time went into JSON: parse less' }))).toBe(
      'the time went into JSON: do this once at start-up; if it depends on the request, parse less',
    );
  });

  test('is no reason to delete a file at start-up, or to move a call that should be allowed', () => {
    for (const fields of [
      { api: 'fs.unlinkSync', hint: 'use await fs.promises.unlink' },
      { hint: 'sequelize makes this call, and it is quick: allow it with {…}' },
    ])
      expect(hintOf(file(3, fields))).toBe(fields.hint);
  });

  test("leaves a view engine's hint alone", () => {
    expect(hintOf(file(3, { hint: "app.enable('view cache')" }))).toBe("app.enable('view cache')");
  });
});

test('advisories are shaped like sites, and are in no total or comparison', () => {
  const report = serverReport({ 'POST /rank': 1 }, [], { advisories: [stall], root: 'api' });
  expect(report).toMatchObject({
    summary: { sites: 0, calls: 0, blockedMs: 0 },
    sites: [],
    advisories: [{ api: 'stall', failed: false, routes: [{ route: 'POST /rank', requests: 1, of: 1 }] }],
  });
  expect(compareReports(report, reportOf([])).new).toEqual([]);
  expect(mergeReports([report, reportOf([])]).advisories[0].file).toBe('api/src/a.ts');
});

test('a site knows when its calls had several targets', () => {
  const targetsOf = (...fields) => reportOf(fields.map(finding)).sites[0].targets;
  expect(targetsOf({ target: 'ip' }, { target: 'ip' })).toBeUndefined();
  expect(targetsOf({ target: 'ip' }, { target: 'df' })).toEqual(['ip', 'df']);
  expect(targetsOf({ target: 'ip', targets: ['ip', 'df'] }, { target: 'ps' })).toEqual(['ip', 'df', 'ps']);
  expect(targetsOf({ target: 'ip' }, {})).toEqual(['ip']);
});

describe('a report with every new field', () => {
  const call = served('GET /', 1, { targets: ['a'], call: 'read(a)', alias: 'stall' });
  const fields = { advisories: [stall], only: 'app', dropped: { include: 1, only: 2 } } as const;
  const json = renderJson(serverReport({ 'GET /': 2, 'POST /rank': 1 }, [call], fields));
  const validate = validatorOf('report');

  test('fits the schema, and is read back whole', () => {
    validate(JSON.parse(json));
    expect(validate.errors).toBeNull();
    expect(renderJson(readReport(tempFile('run.json', json)))).toBe(json);
  });

  const NEW =
    'group route requests firstRequests longestMs targets call alias advisories routes blocked heldMs dropped include only';
  test.each(NEW.split(' '))('is refused by name when its %s is damaged', (name) => {
    const data = JSON.parse(json);
    data.runs = JSON.parse(JSON.stringify(data.runs), (key, value) => (key === name ? -1 : value));
    expect(validate(data)).toBe(false);
    expect(() => readReport(tempFile('run.json', JSON.stringify(data)))).toThrow(`.${name} should be`);
  });
});
