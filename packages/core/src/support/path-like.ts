// Libraries try `existsSync(keyOrPath)`, so a key, a connection string or a signed URL can arrive as a path.

/** What URLs, connection strings, PEM blocks and documents have, and paths hardly ever. */
const FOREIGN = /[=;?&"<>{}|]|:\/\/|(?<!^[a-z]):|\w@[\w-]+\.\w+(?![\w.-]*[/\\])|\n.*\n|-----/i;
const ANCHORED = /^(\.{1,2}|~|[a-z]:)?[/\\]/i;
const EXTENSION = /\.[a-z][a-z0-9]{0,7}$/;

/** A long run of letters and digits that reads as no word. */
export function hasToken(text: string): boolean {
  return (text.match(/[a-z0-9+]{12,}/gi) ?? []).some(
    (run) =>
      run.length >= 32 ||
      (run.match(/\d[a-z]|[a-z]\d|[a-z][A-Z]{2}|[A-Z]{2}[a-z]/g) ?? []).length >= 2 ||
      (/\d{8}/.test(run) && /\D/.test(run)),
  );
}

export const couldBeSecret = (text: string): boolean =>
  text.length > 300 || FOREIGN.test(text) || hasToken(text);

/** By its spelling alone: it starts or ends as a path does, and nothing in it could be a secret. */
export function looksLikePath(text: string): boolean {
  if (couldBeSecret(text)) return false;
  return /^\.{1,2}$/.test(text) || ANCHORED.test(text) || EXTENSION.test(text);
}
