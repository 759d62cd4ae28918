// Imports go one way, type imports included. eslint.config.js has the directions between workspaces.

/** The core's folders in the order of docs/architecture.md. */
const FOLDERS = [
  'entries guard scale hangs stalls timeline calls busy-waits watch finding rules',
  'requests scope stack source options hooks patch catalogue model context support',
].flatMap((names) => names.split(' '));
const inCore = (folders) => ({ path: `^packages/core/src/(${folders.join('|')})/` });

module.exports = {
  forbidden: [
    ...FOLDERS.slice(1).map((folder, above) => ({
      name: `${folder}-imports-downward`,
      severity: 'error',
      from: inCore([folder]),
      to: inCore(FOLDERS.slice(0, above + 1)),
    })),
    { name: 'no-circle-of-files', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-circle-of-folders', severity: 'error', scope: 'folder', from: {}, to: { circular: true } },
  ],
  options: {
    includeOnly: '^packages/[^/]+/src/',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
