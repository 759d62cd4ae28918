/** A fault in what the user gave us. The message says it all, so there is no stack to read. */
export class UsageError extends Error {
  override name = 'LoopguardError';

  constructor(message: string) {
    super(`loopguard: ${message}`);
    this.stack = `${this.name}: ${this.message}`;
  }
}

/** The message of anything thrown, from any realm. */
export function messageOf(error: unknown): string {
  try {
    const message = (error as { message?: unknown } | null | undefined)?.message;
    return typeof message === 'string' ? message : String(error);
  } catch {
    return 'an unprintable value';
  }
}
