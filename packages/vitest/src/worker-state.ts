// What Vitest tells the code in a worker. Reading it needs no import of Vitest.

export interface WorkerState {
  filepath?: string;
  config: { root: string; name?: string; pool?: string; runner?: string; setupFiles?: string[] };
  ctx?: { pool?: string };
  providedContext?: Record<string, unknown>;
}

/** Benchmarks hold the loop on purpose. They are a mode of their own, and in Vitest 5 a project. */
export const isBenchmark = (config: object): boolean => {
  const { mode, benchmark } = config as { mode?: string; benchmark?: { enabled?: boolean } };
  return mode === 'benchmark' || benchmark?.enabled === true;
};

export const workerState = (): WorkerState | undefined =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__;

/** Where the module with this `import.meta.url` stands in `setupFiles`, or -1. */
export function placeInSetupFiles(url: string): number {
  const { pathToFileURL } = process.getBuiltinModule('node:url');
  return (workerState()?.config.setupFiles ?? []).findIndex(
    (file) => pathToFileURL(file).href === url.split('?')[0],
  );
}
