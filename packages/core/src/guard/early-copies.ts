import { readSource } from '../source/parse';
import { scriptOf } from '../stack/call-path';
import { withRealFs } from '../support/own-work';

const BUILT_IN = String.raw`require\(['"](?:node:)?(?:fs|child_process|zlib|crypto)['"]\)`;
const COPIES = new RegExp(
  String.raw`Sync\b[^{}]{0,300}\}\s*=\s*${BUILT_IN}|=\s*${BUILT_IN}\.\w+Sync\s*[;,\n]`,
);
/** Test environments load before any set-up file. */
const ENVIRONMENTS = /^(jsdom|happy-dom|vite)$/;

/** Of modules that loaded before Node's functions were wrapped, one that keeps a bare function. */
export function findEarlyCopy(files: readonly string[]): string | undefined {
  return withRealFs(() =>
    files
      .map(scriptOf)
      .filter(({ origin }) => origin === 'project' || origin === 'package')
      .filter((script) => /\.c?js$/.test(script.path) && !ENVIRONMENTS.test(script.package?.name ?? ''))
      .map((script) =>
        COPIES.test(readSource(script.path) ?? '') ? (script.package?.name ?? script.file) : undefined,
      )
      .find(Boolean),
  );
}
