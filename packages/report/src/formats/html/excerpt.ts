import { withoutCredentials } from '@loopguard/core';
import type { Site } from '../../model/types';
import { markup } from './markup';
import type { Markup } from './markup';
import type { SourceReader } from './sources';

const CONTEXT_LINES = 2;
const MAX_COLUMNS = 200;

export function excerpt({ file, line }: Site, readSource: SourceReader): Markup | undefined {
  if (file === undefined || !line) return undefined;
  const lines = readSource(file);
  if (!lines || line > lines.length) {
    return markup`<p class="dim">The source was not found. Render this page in the project's checkout to see it.</p>`;
  }
  const first = Math.max(1, line - CONTEXT_LINES);
  const rows = lines.slice(first - 1, line + CONTEXT_LINES).map((code, index) => {
    const source = withoutCredentials(code);
    const text =
      source.slice(0, MAX_COLUMNS).replaceAll('\t', '  ') + (source.length > MAX_COLUMNS ? '…' : '');
    const row = markup`<i>${first + index}</i>${text}`;
    return first + index === line ? markup`<mark>${row}</mark>` : markup`<span>${row}</span>`;
  });
  return markup`<pre class="source">${rows}</pre>`;
}
