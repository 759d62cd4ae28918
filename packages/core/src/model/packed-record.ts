// A file's record on its way through Vitest, which is slow to pass on a large value. Findings repeat most of their
// text, so compressing leaves a tenth of it.
import type { FileRecord } from './file-record';

/** Text is a compressed record. */
export type PackedRecord = FileRecord | string;

/** Fewer are quicker to send as they are. */
const MANY_FINDINGS = 100;

const zlib = () => process.getBuiltinModule('node:zlib');

export function packRecord(record: FileRecord): PackedRecord {
  if (record.tests.flatMap(({ findings }) => findings).length < MANY_FINDINGS) return record;
  const { deflateRawSync } = zlib();
  // A test may have left a mock in its place.
  if ('_isMockFunction' in deflateRawSync) return record;
  return deflateRawSync(JSON.stringify(record), { level: 1 }).toString('base64');
}

export function unpackRecord(packed: PackedRecord): FileRecord {
  if (typeof packed !== 'string') return packed;
  return JSON.parse(zlib().inflateRawSync(Buffer.from(packed, 'base64')).toString()) as FileRecord;
}
