import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { isRecord } from '@loopguard/core';

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    // Its writer died in the middle of the line.
    return undefined;
  }
}

/** For a file with one JSON object a line. Each call of `read` gives those that have been appended since the last. */
export function openLines<Line>(file: string) {
  const fd = fs.openSync(file, 'a+');
  const buffer = Buffer.alloc(1 << 16);
  const decoder = new StringDecoder();
  let position = 0;
  let unfinished = '';

  function* read(): Generator<Line> {
    for (let size; (size = fs.readSync(fd, buffer, 0, buffer.length, position)) > 0; position += size) {
      const lines = (unfinished + decoder.write(buffer.subarray(0, size))).split('\n');
      unfinished = lines.pop()!;
      yield* lines.map(parseLine).filter(isRecord) as Line[];
    }
  }
  return { read, close: () => fs.closeSync(fd) };
}

export function* readLines<Line>(file: string): Generator<Line> {
  const lines = openLines<Line>(file);
  try {
    yield* lines.read();
  } finally {
    lines.close();
  }
}
