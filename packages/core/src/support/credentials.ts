// Source code that is quoted travels further than the source does: into a CI log, or a page that is passed around.

const STRING = /(['"`])(?:\\.|(?!\1)[^\\\n])*\1/g;
/** How command lines and URLs carry a password or a token. */
const CREDENTIAL =
  /[\s'"`]-[pP]\s*[^\s'"`]|\s--?[\w-]*(?:pass|pwd|token|secret|key|auth)[\w-]*[ =]\S|(?:PASS|PWD|TOKEN|SECRET|KEY)\w*=\S|\s-u\s*\S+:\S|\/\/[^\s/:]+:[^\s/]+@|Bearer \w/;

/** The code, with `…` for the text of each string that looks as if it held a password. */
export const withoutCredentials = (code: string): string =>
  code.replace(STRING, (text, quote: string) => (CREDENTIAL.test(text) ? `${quote}…${quote}` : text));
