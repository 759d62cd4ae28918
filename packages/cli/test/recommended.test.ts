import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { loadOptions } from '@loopguard/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { planRecommended } from '../src/init/recommended';
import { findProject } from '../src/project/project';

const needing = (...names: string[]) => ({
  dependencies: Object.fromEntries(names.map((name) => [name, '*'])),
});

/** The plan for the project in `folder` among these files. A name that ends in `->` is a link. */
function planFor(files: Record<string, unknown>, folder = '.') {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-test-')));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries({ 'package.json': {}, ...files })) {
    const file = path.join(top, name.replace(/ ->$/, ''));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (name.endsWith('->')) fs.symlinkSync(path.join(top, contents as string), file, 'junction');
    else fs.writeFileSync(file, typeof contents === 'string' ? contents : JSON.stringify(contents, null, 2));
  }
  const plan = () => planRecommended(findProject(path.join(top, folder)), [])[0];
  return { ...plan(), again: plan };
}

describe('the rule for quick queries', () => {
  test.each([
    ['a driver', { 'package.json': needing('better-sqlite3') }, 'better-sqlite3.*'],
    ['one that only tests use', { 'package.json': { devDependencies: { libsql: '*' } } }, 'libsql.*'],
    ['an alias', { 'package.json': { dependencies: { db: 'npm:better-sqlite3@12' } } }, 'better-sqlite3.*'],
    ['a client', { 'package.json': needing('@libsql/client') }, 'libsql.*'],
    ["an ORM's adapter", { 'package.json': needing('@prisma/adapter-better-sqlite3') }, 'better-sqlite3.*'],
    ["Node's own", { 'src/db.ts': "import { DatabaseSync } from 'node:sqlite';" }, 'sqlite.*'],
    ["Node's own, through Drizzle", { 'db.js': 'require("drizzle-orm/node-sqlite")' }, 'sqlite.*'],
    ['a workspace', { 'packages/db/package.json': needing('libsql'), 'bad/package.json': '{' }, 'libsql.*'],
    [
      'whatever brings one',
      {
        'package.json': needing('cms'),
        'node_modules/cms/package.json': needing('store'),
        'node_modules/store/package.json': needing('cms', 'libsql'),
      },
      'libsql.*',
    ],
    ['several', { 'package.json': needing('libsql', 'better-sqlite3') }, ['better-sqlite3.*', 'libsql.*']],
  ])('is written for %s', (_, files, api) => {
    expect(JSON.parse(planFor(files).change.after)).toEqual({
      ...{ only: 'app', stallMs: 100, hangMs: 30_000 },
      allow: [{ api, underMs: 20 }],
    });
  });

  test('is written for a workspace that uses its neighbour', () => {
    const files = {
      'api/package.json': needing('db'),
      'db/package.json': {},
      'db/index.js': "require('node:sqlite');",
      'node_modules/db ->': 'db',
    };
    expect(planFor(files, 'api').change.after).toContain('"sqlite.*"');
  });

  test("is not written for an asynchronous driver, an ORM's optional peer or a tool's own database", () => {
    const { change } = planFor({
      'package.json': { ...needing('sqlite3', 'sqlite', 'orm'), devDependencies: { tool: '*' } },
      'node_modules/orm/package.json': {
        peerDependencies: { libsql: '*' },
        devDependencies: { libsql: '*' },
      },
      'node_modules/orm/index.js': "require('node:sqlite');",
      'node_modules/tool/package.json': needing('better-sqlite3'),
    });
    expect(change.after).not.toContain('allow');
  });

  test.each([
    ['loopguard.config.json', '{\n  // ours\n  "stallMs": 20\n}\n'],
    ['loopguard.config.json', '{ "stallMs": 20, "allow": [{ "api": "libsql.*", "file": "a.js" }] }'],
    [
      'loopguard.config.cjs',
      "module.exports = {\n  stallMs: 20,\n  allow: [\n    'a.js', // ours\n  ],\n};\n",
    ],
    [
      'loopguard.config.ts',
      "import { defineConfig } from 'loopguard';\nexport default defineConfig({ stallMs: 20 });",
    ],
    ['package.json', JSON.stringify({ ...needing('libsql'), loopguard: { stallMs: 20 } }, null, 2)],
  ])('is added to %s once, which keeps all that it had', (name, text) => {
    const { file, change, advice, again } = planFor({ 'package.json': needing('libsql'), [name]: text });
    const optionsOf = () => loadOptions({ projectRoot: path.dirname(file) }).layers[0].options;
    const before = optionsOf();
    fs.writeFileSync(file, change.after);
    expect(optionsOf()).toEqual({
      ...before,
      allow: [...(before.allow ?? []), { api: 'libsql.*', underMs: 20 }],
    });
    expect(change.after.includes('// ours')).toBe(text.includes('// ours'));
    expect(advice[0].lines.join()).not.toMatch(/allow|stallMs/);
    expect(again().change).toBeUndefined();
  });

  test.each([{ api: ['libsql.*'], underMs: 5 }, { package: 'libsql' }, { underMs: 1 }])(
    'is not added beside %j',
    (rule) => {
      const { change } = planFor({
        'package.json': needing('libsql'),
        'base.json': { allow: [rule] },
        'loopguard.config.json': { extends: './base.json' },
      });
      expect(change).toBeUndefined();
    },
  );

  test('is printed where the config cannot be edited safely', () => {
    const { change, advice } = planFor({
      'package.json': needing('libsql'),
      'loopguard.config.cjs': "const shared = { allow: ['a.js'] };\nmodule.exports = { ...shared };",
    });
    expect(change).toBeUndefined();
    expect(advice[0].lines).toContain("allow: [{ api: 'libsql.*', underMs: 20 }],");
  });
});
