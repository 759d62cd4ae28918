import zlib from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packRecord, unpackRecord } from '../src/model/packed-record';

function recordWith(findings: number) {
  const finding = (_, line) => ({
    api: 'fs.statSync',
    file: 'src/größe.ts',
    line,
    hint: 'use fs.promises.stat',
  });
  return {
    testFile: '/a.test.ts',
    tests: [{ name: '一', findings: Array.from({ length: findings }, finding) }],
  };
}

test.each([0, 99, 100, 5000])('a record of %d findings arrives whole', (findings) => {
  const sent = JSON.stringify(packRecord(recordWith(findings)));
  expect(unpackRecord(JSON.parse(sent))).toEqual(recordWith(findings));
});

test('a large record is a fraction of its size on the way', () => {
  const record = recordWith(5000);
  expect(JSON.stringify(packRecord(record)).length).toBeLessThan(JSON.stringify(record).length / 5);
});

test("a test's mock of zlib is not used", () => {
  const mock = vi.spyOn(zlib, 'deflateRawSync').mockReturnValue(Buffer.from('mocked'));
  onTestFinished(() => mock.mockRestore());
  expect(unpackRecord(packRecord(recordWith(500)))).toEqual(recordWith(500));
  expect(mock).not.toHaveBeenCalled();
});
