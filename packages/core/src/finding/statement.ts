// A SQL statement as it is shown and stored: with none of its values, and the same whatever they are.
import { createMemo } from '../support/memo';
import { hasToken } from '../support/path-like';

const MAX_LENGTH = 300;

const TOKEN =
  /--.*|\/\*[^]*?(?:\*\/|$)|[xX]?'(?:[^']+|'')*'?|"(?:[^"]+|"")*"?|`[^`]*`?|\[[^\]]*\]?|[?$]\d*(?![\w$])|0[xX][\da-fA-F_]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[:@$]?[\p{L}_][\p{L}\p{N}_$]*|\s+|[^]/gu;
const VALUE = /^([xX]?'|\?|\$\d|\.?\d)/;
const WORD_VALUE = /^(null|true|false)$/i;
/** After these, SQLite may take text in double quotes for a value. */
const BEFORE_VALUE = /^([=<>]|like|glob|match)$/i;

function withoutValues(sql: string): string {
  const tokens = sql.match(TOKEN) ?? [];
  let previous = '';
  let isInList = false;
  const shown = tokens.map((token, index) => {
    if (/^(\s|--|\/\*)/.test(token)) return ' ';
    const isQuotedValue =
      token[0] === '"' && tokens[index + 1] !== '.' && (isInList || BEFORE_VALUE.test(previous));
    // `IS NULL` and `NOT NULL` are part of the statement's shape.
    const isWordValue = WORD_VALUE.test(token) && !/^(is|not)$/i.test(previous);
    // ORMs number their savepoints.
    const isMadeUpName = /^savepoint$/i.test(previous) || hasToken(token);
    if (/^[a-z]/i.test(token) && !isWordValue) isInList = /^(values|in)$/i.test(token);
    previous = token;
    return VALUE.test(token) || isQuotedValue || isWordValue || isMadeUpName ? '?' : token;
  });
  return shown.join('').replace(/ +/g, ' ').trim();
}

/** Lists and rows come once, since their number depends on the data. */
const withoutRepeats = (text: string) =>
  text
    .replace(/([(,=<>] ?)[-+] ?\?/g, '$1?')
    .replace(/\b(in ?\( ?\?)(?: ?, ?\?)+/gi, '$1')
    .replace(/(\((?:[^()]|\([^()]*\))*\))(?: ?, ?\1)+/g, '$1')
    .replace(/ (when [^()]{1,80}? then \?)(?: \1)+/gi, ' $1');

/** FNV-1a, which is the same on every machine. */
function digestOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** A long statement loses its middle, which as a rule is a list of columns. */
function print(sql: string): string {
  const text = withoutRepeats(withoutValues(sql)).replace(/ ?;$/, '');
  return text.length <= MAX_LENGTH ? text : `${text.slice(0, 80)} … ${text.slice(-200)} ~${digestOf(text)}`;
}

/** A longer text is a script or a bulk insert, which seldom comes again and would fill the memory. */
const MAX_REMEMBERED_LENGTH = 5000;
const printed = createMemo<string>(500);

export const printStatement = (sql: string): string =>
  sql.length > MAX_REMEMBERED_LENGTH ? print(sql) : printed(sql, () => print(sql));
