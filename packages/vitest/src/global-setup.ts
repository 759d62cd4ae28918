// Vitest tells a root plugin nothing of projects that do not extend the root config. It does run the root's
// globalSetup before any of their tests.
import type { TestProject } from 'vitest/node';
import type { RootApi } from './plugin';

export default async function setup({ vitest }: TestProject): Promise<void> {
  for (const { api } of vitest.vite.config.plugins)
    await (api as Partial<RootApi> | undefined)?.guardOtherProjects?.(vitest);
}
