import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { isRecord } from '@loopguard/core';
import type { RunEvent } from '../inject/events';

const POLL_MS = 50;

function parseEvent(line: string): RunEvent | undefined {
  try {
    const event: unknown = JSON.parse(line);
    return isRecord(event) ? (event as RunEvent) : undefined;
  } catch {
    // Its writer died in the middle of the line.
    return undefined;
  }
}

/** Passes on each event that is appended to the file. The result reads the rest and stops. */
export function tailEvents(file: string, onEvent: (event: RunEvent) => void): () => void {
  const fd = fs.openSync(file, 'a+');
  const buffer = Buffer.alloc(1 << 16);
  const decoder = new StringDecoder();
  let position = 0;
  let unfinished = '';

  function read(): void {
    for (let size; (size = fs.readSync(fd, buffer, 0, buffer.length, position)) > 0; position += size) {
      const lines = (unfinished + decoder.write(buffer.subarray(0, size))).split('\n');
      unfinished = lines.pop()!;
      for (const event of lines.map(parseEvent)) if (event) onEvent(event);
    }
  }

  const timer = setInterval(read, POLL_MS);
  return () => {
    clearInterval(timer);
    read();
    fs.closeSync(fd);
  };
}
