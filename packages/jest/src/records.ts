// The reporter's end of the folder through which workers send their records.
import fs from 'node:fs';
import path from 'node:path';
import { RECORDS_ENV, removeIfKilled, shareTempFolder, TOP_ROOT_ENV, type FileRecord } from '@loopguard/core';

/** Opens the folder in which workers leave their records. The result reads them and removes the folder. */
export function openRecords(rootDir: string): () => FileRecord[] {
  const { folder, remove } = shareTempFolder(RECORDS_ENV);
  // Unlike Vitest, Jest lets Ctrl-C end it at once.
  const dismissCleaner = removeIfKilled(folder);
  process.env[TOP_ROOT_ENV] = rootDir;

  const read = (name: string) => {
    try {
      return [JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')) as FileRecord];
    } catch {
      // Its worker is still writing, or was killed. If the file has results, it shows as unguarded.
      return [];
    }
  };
  return () => {
    const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
    const records = names.filter((name) => name.endsWith('.json')).flatMap(read);
    delete process.env[TOP_ROOT_ENV];
    remove();
    dismissCleaner();
    return records;
  };
}
