import { expect, onTestFinished, test } from 'vitest';
import { binOf, createProject } from '../support/project';

test.each([
  ['loopguard.config.json', (options) => options],
  ['loopguard.config.ts', (options) => `export default ${JSON.stringify(options)};`],
])('a watch-mode rerun reads the changed %s', async (name, render) => {
  const project = createProject({
    'vitest.config.mjs': `
      import loopguard from 'loopguard/vitest/plugin';
      export default { plugins: [loopguard()], test: { isolate: false } };`,
    [name]: render({}),
    'look.test.js': `
      import fs from 'node:fs';
      import { test } from 'vitest';
      test('looks', () => void fs.statSync('.'));`,
  });
  const { child, result, done } = project.start([binOf('vitest'), '--watch'], { stdin: 'pipe' });
  onTestFinished(() => (child.kill(), done));
  const waiting = (state) => expect.poll(() => result.output, { timeout: 60_000 }).toMatch(state);

  await waiting(/fs\.statSync[^]*Tests failed\. Watching/);
  project.write({ [name]: render({ allow: [{ api: 'fs.statSync' }] }) });
  await waiting(/Tests +1 passed[^]*Waiting for file changes/);
});
