import { expect, test } from 'vitest';
import { binOf, createProject } from '../support/project';

test('the plugin leaves `vitest bench` alone', async () => {
  const project = createProject({
    'vitest.config.mjs': `import loopguard from 'loopguard/vitest/plugin';\nexport default { plugins: [loopguard()] };`,
    'look.bench.js': `
      import fs from 'node:fs';
      import * as vitest from 'vitest';
      const look = () => void fs.statSync('.');
      if (vitest.bench) vitest.bench('looks', look, { time: 1 });
      else vitest.test('looks', ({ bench }) => bench('looks', look).run({ time: 1 }));`,
  });
  const { status, output } = await project.exec([binOf('vitest'), 'bench', '--run']);
  expect(output).toContain('looks');
  expect(output).not.toContain('loopguard:');
  expect(status).toBe(0);
});
