// Under `npx loopguard scan` this package lies in npm's cache, from where `vitest` does not resolve.
import { realModule } from '@loopguard/core/worker';
import type * as Vitest from 'vitest';
import { runnerApiOf, type RunnerApi } from './internals';

async function importFromProject(name: string): Promise<unknown> {
  const { pathToFileURL } = process.getBuiltinModule('node:url');
  const manifest = realModule().createRequire(`${process.cwd()}/`).resolve('vitest/package.json');
  return import(/* @vite-ignore */ new URL(`dist/${name}.js`, pathToFileURL(manifest)).href);
}

export const importVitest = () =>
  import('vitest').catch(() => importFromProject('index')) as Promise<typeof Vitest>;

const importVitestEntry = (name: string): Promise<unknown> =>
  import(/* @vite-ignore */ `vitest/${name}`).catch(() => importFromProject(name));

/** Before 4.1 the runner has entry points of its own, which Vitest 5 cannot resolve. */
export async function importRunnerApi(vitest: typeof Vitest): Promise<Partial<RunnerApi>> {
  const api = runnerApiOf(vitest);
  if (api.prototype) return api;
  const load = (name: string) => importVitestEntry(name).catch(() => ({}));
  const { VitestTestRunner } = (await load('runners')) as { VitestTestRunner?: { prototype: object } };
  const { getFn } = (await load('suite')) as { getFn?: RunnerApi['bodyOf'] };
  return { prototype: VitestTestRunner?.prototype, bodyOf: getFn };
}
