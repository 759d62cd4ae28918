// The first import of the set-up file: what follows it needs Node.
if ('__vitest_browser__' in globalThis) {
  throw new Error(
    "loopguard: browser mode has no Node event loop to guard. Remove 'loopguard/vitest' from this project's setupFiles.",
  );
}
