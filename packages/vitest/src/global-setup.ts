// Vitest tells a root plugin nothing of projects that do not extend the root config. It does run the root's
// globalSetup before any of their tests.
import type { TestProject, Vitest } from 'vitest/node';

/** What this calls on the plugins of the root config. */
export interface RootApi {
  guardOtherProjects(vitest: Vitest): Promise<void>;
}

export default async function setup({ vitest }: TestProject): Promise<void> {
  for (const { api } of vitest.vite.config.plugins)
    await (api as Partial<RootApi> | undefined)?.guardOtherProjects?.(vitest);
}
