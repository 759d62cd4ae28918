import { escapeControls } from '@loopguard/core';

/** Text that is HTML already. */
export interface Markup {
  readonly markup: string;
}

type Part = Markup | string | number | false | undefined | readonly Part[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function toHtml(part: Part): string {
  if (part === false || part === undefined) return '';
  if (typeof part === 'number') return String(part);
  if (typeof part === 'string') return escapeControls(part).replace(/[&<>"']/g, (char) => ENTITIES[char]!);
  return 'markup' in part ? part.markup : part.map(toHtml).join('');
}

/** A template tag that escapes every string put into it. Not named `html`, whose templates Prettier would pad. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return { markup: strings.reduce((text, string, index) => text + toHtml(parts[index - 1]) + string) };
}
