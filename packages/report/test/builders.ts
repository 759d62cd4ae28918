import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { RecordedFinding, TestRecord } from '@loopguard/core';
import Ajv from 'ajv';
import { onTestFinished } from 'vitest';
import { createReport } from '../src/model/create-report';
import type { Run, TestFile } from '../src/model/types';

export const seeded = { seed: 20261221, numRuns: 200 };

export function finding(fields: Partial<RecordedFinding> = {}): RecordedFinding {
  const place = { file: 'src/a.ts', line: 3, column: 5, function: 'load', ...fields };
  const { file, line, column, function: name } = place;
  return {
    api: 'fs.readFileSync',
    kind: 'call',
    count: 1,
    durationMs: 2,
    weight: 10,
    hint: 'use fs.promises.readFile',
    baselined: false,
    stack: file === undefined ? [] : [{ file, line, column, function: name }],
    ...place,
  };
}

export const noPlace = { file: undefined, line: undefined, column: undefined, function: undefined };

export function testRecord(findings: RecordedFinding[], fields: Partial<TestRecord> = {}): TestRecord {
  const timeline: TestRecord['timeline'] = findings.map(({ durationMs }, index) => [
    index,
    durationMs,
    index,
  ]);
  return { name: 'works', durationMs: 10, failed: true, findings, timeline, omitted: 0, ...fields };
}

export function testFile(tests: TestRecord[], fields: Partial<TestFile> = {}): TestFile {
  return {
    file: 'a.test.ts',
    status: 'guarded',
    root: '.',
    baseline: 'loopguard-baseline.json',
    guardedTests: Math.max(1, tests.length),
    failedTests: 0,
    allowed: 0,
    notices: [],
    tests,
    ...fields,
  };
}

let runs = 0;

export function run(files: TestFile[], fields: Partial<Run> = {}): Run {
  const id = `run-${++runs}`;
  return {
    id,
    runner: 'vitest',
    root: path.resolve('/app'),
    folder: '.',
    incomplete: [],
    errors: 0,
    files,
    ...fields,
  };
}

/** A report of one test with these findings. */
export const reportOf = (findings: RecordedFinding[], fields: Partial<Run> = {}) =>
  createReport([run([testFile([testRecord(findings)])], fields)]);

/** A path in a folder that is removed when the test ends. */
export function tempFile(name: string, contents?: string | Buffer): string {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-test-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  if (contents !== undefined) fs.writeFileSync(path.join(folder, name), contents);
  return path.join(folder, name);
}

export const readSchema = (name: string) =>
  JSON.parse(fs.readFileSync(new URL(`../../../schemas/${name}.schema.json`, import.meta.url), 'utf8'));

export const validatorOf = (name: string) => new Ajv({ strictTypes: false }).compile(readSchema(name));

/** A call while serving `route`, in `requests` of its requests. */
export const served = (route: string, requests: number, fields: Partial<RecordedFinding> = {}) =>
  finding({
    group: 'request',
    route,
    requests,
    firstRequests: 1,
    count: requests,
    longestMs: (fields.durationMs ?? 2) / requests,
    ...fields,
  });

/** A test file that made this many requests on each route. */
export function serverFile(
  seen: Record<string, number>,
  findings: RecordedFinding[],
  { advisories, ...fields }: Partial<TestFile> & Pick<TestRecord, 'advisories'> = {},
): TestFile {
  const routes = Object.entries(seen).map(([route, requests]) => {
    const calls = [...findings, ...(advisories ?? [])].filter((call) => call.route === route);
    const blocked = Math.max(0, ...calls.map((call) => call.requests));
    const heldMs = calls.reduce((total, call) => total + call.durationMs, 0);
    return { route, requests, blocked, heldMs, longestMs: blocked && heldMs / blocked };
  });
  return testFile([testRecord(findings, { advisories })], { routes, ...fields });
}

export const serverReport = (...args: Parameters<typeof serverFile>) =>
  createReport([run([serverFile(...args)])]);
