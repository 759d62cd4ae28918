// Splits a script into commands and words, and expands nothing: it only says where a shell would.

export interface Word {
  text: string;
  /** Every shell passes exactly this text. */
  exact: boolean;
}

export interface ShellCommand {
  /** The operators since the previous command, parentheses included. */
  after: string[];
  words: Word[];
  /** It reads its input from a file, or writes its output to one. */
  redirects: ('<' | '>')[];
}

const SUBSTITUTION = /\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`/.source;
const TOKEN = new RegExp(
  [
    /#.*|\d?[<>]+&[\d-]|[\d&]?[<>]+|&&|\|\||[&|;()\n]/.source,
    `(?:${SUBSTITUTION}|"(?:${SUBSTITUTION}|\\\\.|[^"\\\\])*"|'[^']*'|\\\\.|[^\\s&|;<>()])+`,
  ].join('|'),
  'g',
);
const PART = /"((?:\\.|[^"\\])*)"|'([^']*)'|(\\.|[^"'\\]+|.)/g;

function readWord(token: string, windows: boolean): Word {
  const word = { text: '', exact: !(windows && /['^!]|%.+%/.test(token)) };
  for (const [, double, single, bare] of token.matchAll(PART)) {
    const open = double ?? bare ?? '';
    if (/[$`\\]/.test(open) || /[*?[{~"']/.test(bare ?? '')) word.exact &&= windows && !/[$`"]/.test(open);
    word.text += single ?? (windows ? open : open.replace(double ? /\\(["\\$`])/g : /\\(.)/g, '$1'));
  }
  return word;
}

export function parseShell(script: string, windows = process.platform === 'win32'): ShellCommand[] {
  const commands: ShellCommand[] = [];
  let command: ShellCommand = { after: [], words: [], redirects: [] };
  let target: '<' | '>' | undefined;
  for (const token of script.replace(/\\\r?\n/g, ' ').match(TOKEN) ?? []) {
    if (token.startsWith('#') || /^\d?[<>]+&/.test(token)) continue;
    if (/^[&|;()\n]+$/.test(token)) {
      if (command.words.length + command.redirects.length > 0) {
        commands.push(command);
        command = { after: [], words: [], redirects: [] };
      }
      command.after.push(token);
    } else if (/^[\d&]?[<>]/.test(token)) {
      target = token.includes('<') ? '<' : '>';
    } else if (target) {
      if (!/^(\/dev\/null|nul)$/i.test(token)) command.redirects.push(target);
      target = undefined;
    } else {
      command.words.push(readWord(token, windows));
    }
  }
  return [...commands, command].filter(({ words, redirects }) => words.length + redirects.length > 0);
}
