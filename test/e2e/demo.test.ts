import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject } from '../support/project';

test('the demo shows a call hidden in a dependency, then the fixed app passing', async () => {
  const demo = path.resolve(import.meta.dirname, '../../scripts/demo.js');
  const { status, output } = await createProject().exec([demo]);
  expect(output).toMatch(/BlockingError[^]*src\/home\.js:2:\d+ +renderHome[^]*express[^]*Tests +2 passed/);
  expect(status).toBe(0);
});
