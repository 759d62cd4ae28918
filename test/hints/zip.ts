// Hints for the zip archives of Node 26.
import type { Proof } from './proof';

const ENTRY = `const text = Buffer.from('some text'), dated = { modified: new Date(2020, 0) };
  const [entry, other] = ['a', 'b'].map((name) => zlib.ZipEntry.createSync(name, text, dated));
  const bytes = Buffer.concat([...zlib.createZipArchiveSync([entry])]);
  const file = at('../a.zip');
  fs.writeFileSync(file, bytes);
  const gather = async (parts) => { const all = []; for await (const part of parts) all.push(part); return all; };`;
const IN_MEMORY = 'const zip = new zlib.ZipBuffer(bytes);';
const ON_DISK = 'const zip = zlib.ZipFile.openSync(file, { writable: true });';

const CONTENT = '(entry) => [entry.name, entry.contentSync()]';
const NAMES = '() => [...zip.keys()]';
const UNPACKED = "(bytes) => new zlib.ZipBuffer(bytes).get('a').contentSync()";

const proof = (
  name: string,
  top: string,
  hint: string,
  blocking: string,
  fix: string,
  pick?: string,
): Proof => ({
  ...{ api: `zlib.${name}`, hint, blocking, pick, fixes: { fix } },
  top: `${ENTRY}\n${top}`,
  needs: "require('node:zlib').ZipFile",
});

/** A function whose hint is to await it without `Sync`. */
function awaited(name: string, top: string, call: string, pick?: string): Proof {
  const twin = call.replace('Sync', '');
  return proof(name, top, `use await ${twin.slice(0, twin.indexOf('('))}`, call, `await ${twin}`, pick);
}

const eachEntry = (name: string, blocking: string, fix: string) =>
  proof(
    `ZipFile.${name}Sync`,
    ON_DISK,
    `use zip.${name}, and await each entry that it gives`,
    blocking,
    `await Promise.all(${fix})`,
    `(entries) => entries.map(${CONTENT})`,
  );
const pushed = (method: string) => `((all) => (zip.${method}((entry) => all.push(entry)), all))([])`;

export const ZIP: Proof[] = [
  proof(
    'createZipArchiveSync',
    '',
    'use for await over zlib.createZipArchive(…)',
    'Buffer.concat([...zlib.createZipArchiveSync([entry])])',
    'Buffer.concat(await gather(zlib.createZipArchive([entry])))',
    UNPACKED,
  ),
  awaited('ZipEntry.createSync', '', "zlib.ZipEntry.createSync('c', text)", CONTENT),
  awaited('ZipEntry.contentSync', '', 'entry.contentSync()'),
  awaited('ZipBuffer.addSync', IN_MEMORY, "zip.addSync('c', text)", NAMES),
  awaited('ZipBuffer.toBufferSync', IN_MEMORY, 'zip.toBufferSync()', UNPACKED),
  awaited(
    'ZipFile.openSync',
    '',
    'zlib.ZipFile.openSync(file)',
    '(zip) => [[...zip.keys()], zip.closeSync()]',
  ),
  awaited('ZipFile.getSync', ON_DISK, "zip.getSync('a')", CONTENT),
  awaited('ZipFile.addSync', ON_DISK, "zip.addSync('c', text)", NAMES),
  awaited('ZipFile.addEntrySync', ON_DISK, 'zip.addEntrySync(other)', NAMES),
  awaited('ZipFile.deleteSync', ON_DISK, "zip.deleteSync('a')", NAMES),
  awaited('ZipFile.closeSync', ON_DISK, 'zip.closeSync()'),
  proof(
    'ZipFile.compactSync',
    ON_DISK,
    'use for await over zip.compact()',
    'zip.compactSync()',
    'Buffer.concat(await gather(zip.compact()))',
    UNPACKED,
  ),
  eachEntry('values', '[...zip.valuesSync()]', 'zip.values()'),
  eachEntry(
    'entries',
    '[...zip.entriesSync()].map(([, entry]) => entry)',
    '[...zip.entries()].map(([, entry]) => entry)',
  ),
  eachEntry('forEach', pushed('forEachSync'), pushed('forEach')),
];
