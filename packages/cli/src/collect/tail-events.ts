import type { RunEvent } from '../inject/events';
import { openLines } from '../inject/json-lines';

const POLL_MS = 50;

/** Passes on each event that is appended to the file. The result reads the rest and stops. */
export function tailEvents(file: string, onEvent: (event: RunEvent) => void): () => void {
  const lines = openLines<RunEvent>(file);
  function read(): void {
    for (const event of lines.read()) onEvent(event);
  }

  const timer = setInterval(read, POLL_MS);
  return () => {
    clearInterval(timer);
    read();
    lines.close();
  };
}
