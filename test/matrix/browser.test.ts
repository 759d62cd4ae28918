import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject } from '../support/project';

const executablePath = process.env.PATH.split(path.delimiter)
  .flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  )
  .find((file) => fs.existsSync(file));

function runInBrowser(plugins, setupFiles) {
  expect(executablePath, 'Chromium must be on PATH').toBeDefined();
  const launchOptions = { executablePath, args: ['--disable-background-networking', '--disable-quic'] };
  return createProject({
    'vitest.config.mjs': `
      import { playwright } from '@vitest/browser-playwright';
      import loopguard from 'loopguard/vitest/plugin';
      const provider = playwright(${JSON.stringify({ launchOptions })});
      const browser = { enabled: true, headless: true, provider, instances: [{ browser: 'chromium' }] };
      // The install lies above this project.
      const server = { fs: { allow: ['..'] } };
      export default { server, plugins: ${plugins}, test: { browser, setupFiles: ${setupFiles} } };`,
    'page.test.js': `
      import { expect, test } from 'vitest';
      test('has a page', () => expect(navigator.userAgent).toContain('Chrome'));`,
  }).runTests('vitest');
}

test('the plugin says that it leaves browser tests unguarded, and lets them run', async () => {
  const { status, output, tests } = await runInBrowser('[loopguard()]', '[]');
  expect(output).toMatch(/loopguard.*browser/i);
  expect(tests, output).toMatchObject([{ status: 'passed' }]);
  expect(status).toBe(0);
});

test('the setup file says that it cannot work in a browser', async () => {
  const { status, output } = await runInBrowser('[]', `['loopguard/vitest']`);
  expect(output).toMatch(/loopguard.*browser mode/i);
  expect(output).not.toContain('externalized');
  expect(status).toBe(1);
});
