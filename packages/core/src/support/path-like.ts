// Libraries try `existsSync(keyOrPath)`, so a key, a connection string or a signed URL can arrive as a path.

/** What URLs, connection strings, PEM blocks and documents have, and paths hardly ever. */
const FOREIGN = /[=;?&"<>{}|]|:\/\/|(?<!^[a-z]):|\w@[\w-]+\.\w+(?![\w.-]*[/\\])|\n.*\n|-----/i;
const ANCHORED = /^(\.{1,2}|~|[a-z]:)?[/\\]/i;
const EXTENSION = /\.[a-z][a-z0-9]{0,7}$/;
/** Several words, an option, or what only a shell reads. */
const COMMAND_LINE = /[\s'`!]|\$\(|^-/;
/** A name with no folder needs one of these, since `correct.horse` may be a password. */
const USUAL_EXTENSION = new RegExp(
  `\\.(${[
    '[cm]?[jt]sx?|json[5cl]?|ya?ml|toml|ini|env|conf(ig)?|lock|map|node|wasm|sh|bat|cmd|exe|py',
    'txt|mdx?|log|[ct]sv|xml|html?|s?css|ejs|hbs|pug|njk|vue|svelte|sql|sqlite3?|db|graphql|gql|proto',
    'pem|crt|key|pub|zip|t?gz|tar|br|bin|dat|tmp|bak|pid|pdf|png|jpe?g|gif|svg|webp|ico|mp[34]|ttf|woff2?|xlsx?|docx?',
  ].join('|')})$`,
);

/** A long run of letters and digits that reads as no word. */
export function hasToken(text: string): boolean {
  return (text.match(/[a-z0-9+]{12,}/gi) ?? []).some(
    (run) =>
      run.length >= 32 ||
      (run.match(/\d[a-z]|[a-z]\d|[a-z][A-Z]{2}|[A-Z]{2}[a-z]/g) ?? []).length >= 2 ||
      (/\d{8}/.test(run) && /\D/.test(run)),
  );
}

const holdsNoPath = (text: string) => text.length > 300 || FOREIGN.test(text) || hasToken(text);

export const couldBeSecret = (text: string): boolean => holdsNoPath(text) || COMMAND_LINE.test(text);

/** It starts or ends as a path does. So may a command line, and a password with a dot in it. */
export const resemblesPath = (text: string): boolean =>
  !holdsNoPath(text) && (/^\.{1,2}$/.test(text) || ANCHORED.test(text) || EXTENSION.test(text));

/** By its spelling alone: it resembles a path, and nothing in it could be a secret. */
export function looksLikePath(text: string): boolean {
  if (!resemblesPath(text) || COMMAND_LINE.test(text)) return false;
  return /^\.|[/\\]/.test(text) || USUAL_EXTENSION.test(text);
}
