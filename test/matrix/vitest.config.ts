import path from 'node:path';
import { defineConfig } from 'vitest/config';
import { tags } from '../../vitest.workspace.ts';

// scripts/matrix.js runs this once for each cell, and names the files.
export default defineConfig({
  test: {
    root: path.resolve(import.meta.dirname, '../..'),
    include: ['test/{e2e,matrix}/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    tags,
    maxWorkers: 1,
    maxConcurrency: 1,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
