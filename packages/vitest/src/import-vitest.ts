// Under `npx loopguard scan` this package lies in npm's cache, from where `vitest` does not resolve.
import { realModule } from '@loopguard/core/worker';
import type * as Vitest from 'vitest';

async function importFromProject(name: string): Promise<unknown> {
  const { pathToFileURL } = process.getBuiltinModule('node:url');
  const manifest = realModule().createRequire(`${process.cwd()}/`).resolve('vitest/package.json');
  return import(/* @vite-ignore */ new URL(`dist/${name}.js`, pathToFileURL(manifest)).href);
}

export const importVitest = () =>
  import('vitest').catch(() => importFromProject('index')) as Promise<typeof Vitest>;

export const importVitestEntry = (name: string): Promise<unknown> =>
  import(/* @vite-ignore */ `vitest/${name}`).catch(() => importFromProject(name));
