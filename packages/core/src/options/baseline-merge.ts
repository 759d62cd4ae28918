// What a merge leaves in a baseline file: conflict markers, or a missing comma once they are deleted.

const CONFLICT = /^\uFEFF?<{7}.*\r?\n([^]*?)(?:^\|{7}.*\r?\n[^]*?)?^={7}.*\r?\n([^]*?)^>{7}.*(?:\r?\n|$)/gm;

export const hasConflictMarkers = (text: string): boolean => /^\uFEFF?(<{7}|={7}|>{7})/m.test(text);

/** The whole file as each side of the merge would have it. A conflict may begin and end inside an entry. */
export function sidesOfConflict(text: string): [ours: string, theirs: string] {
  return [text.replace(CONFLICT, '$1'), text.replace(CONFLICT, '$2')];
}

const TOKEN = /\/\/[^\r\n]*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|\S/g;

/** Puts a comma between two objects that have none, as when both sides added a last line. */
export function withMissingCommas(text: string): string {
  let lastToken = '';
  return text.replace(TOKEN, (token) => {
    if (token.startsWith('/')) return token;
    const lacksComma = lastToken === '}' && token === '{';
    lastToken = token;
    return lacksComma ? ',{' : token;
  });
}
