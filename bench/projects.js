// The suites that are measured.
import fs from 'node:fs';
import path from 'node:path';
import { createProject, fixture } from './harness.js';

/** What `loopguard init --recommended` writes. */
export const RECOMMENDED = { only: 'app', stallMs: 100, hangMs: 30_000 };

export const filesOf = (count, textOf) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`test/f${index}.test.js`, textOf(index)]));

function zodProject(home) {
  const dir = createProject(home);
  fs.cpSync(path.join(home, 'node_modules/zod/src/v3'), path.join(dir, 'src/v3'), { recursive: true });
  return dir;
}

const generatedTest = (index) => `
  const fs = require('node:fs/promises');
  const { z } = require('zod/v3');
  const schema = z.object({ id: z.number().min(${index}), tags: z.array(z.string().email()), at: z.date() });
  test.each([0, 1, 2, 3, 4])('parses %i', (offset) => {
    const value = { id: ${index} + offset, tags: ['a@example.com'], at: new Date() };
    for (let i = 0; i < 50; i++) expect(schema.parse(value)).toEqual(value);
  });
  test.each([0, 1, 2, 3, 4])('refuses %i', async (offset) => {
    const manifest = JSON.parse(await fs.readFile('package.json', 'utf8'));
    await expect(schema.parseAsync({ ...manifest, id: -1 - offset })).rejects.toThrow();
  });`;

/** Serves no request. zod's own tests are written for Vitest, so Jest's are generated. */
export const unitProject = (home, runner) =>
  runner === 'vitest' ? zodProject(home) : createProject(home, filesOf(60, generatedTest));

export const httpProject = (home) =>
  createProject(home, {
    'src/app.js': fixture('http/app.cjs'),
    ...filesOf(20, () => fixture('http/orders.test.cjs')),
  });

/** About 60 kB of source that ends in one blocking call. */
export const largeModule = (name) =>
  [
    "const fs = require('node:fs');",
    ...Array.from(
      { length: 600 },
      (_, n) =>
        `exports.${name}${n} = function (items) { return items.map((item) => ({ item, at: ${n} })).length; };`,
    ),
    `exports.${name} = function ${name}() { return fs.existsSync('.'); };`,
  ].join('\n');

export const baselineOf = (...names) =>
  JSON.stringify({
    version: 1,
    entries: names.map((name) => ({ file: `${name}.js`, function: name, api: 'fs.existsSync' })),
  });
