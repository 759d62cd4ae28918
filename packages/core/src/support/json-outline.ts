/** What can be told of JSON without building its value. */
export interface JsonOutline {
  depth: number;
  /** About how many values it holds. */
  values: number;
  /** It ends inside a list or an object. */
  cutOff: boolean;
}

/** Where the string that opens at `start` closes, or -1. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - 1 - slashes] === '\\') slashes++;
    if (slashes % 2 === 0) return end;
  }
}

const LINE_END = /[\r\n]/g;

function endOfComment(text: string, start: number): number {
  if (text[start + 1] === '*') return text.indexOf('*/', start + 2) + 1 || -1;
  if (text[start + 1] !== '/') return start;
  LINE_END.lastIndex = start;
  return LINE_END.exec(text)?.index ?? -1;
}

/** Takes no memory and no stack, whatever the text holds. It stops once `maxDepth` is passed. */
export function outlineJson(text: string, maxDepth: number): JsonOutline {
  let [open, depth, values] = [0, 0, 0];
  for (let at = 0; at < text.length && depth <= maxDepth; at++) {
    const char = text[at];
    if (char === '"') at = endOfString(text, at);
    else if (char === ',') values++;
    else if (char === '[' || char === '{') {
      depth = Math.max(depth, ++open);
      values++;
    } else if (char === ']' || char === '}') open = Math.max(open - 1, 0);
    else if (char === '/') at = endOfComment(text, at);
    if (at < 0) break;
  }
  return { depth, values, cutOff: open > 0 };
}
