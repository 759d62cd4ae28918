// `scan` under the real pnpm and Yarn. The cell's own install is pnpm's.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { blockingPair, inFolder, loopguard, plainConfig, startOf } from '../support/commands.ts';
import { createProject, home, node, runners } from '../support/project.ts';
import { installPackages, pnpmItself, yarnItself } from './install.js';

const SUITE = {
  ...blockingPair('load'),
  'db.test.js': "test('has its database', () => expect(process.env.DB).toBe('test'));",
};

const withTools = (...installs) => ({
  PATH: [
    path.dirname(node),
    ...installs.map((dir) => path.join(dir, 'node_modules/.bin')),
    process.env.PATH,
  ].join(path.delimiter),
});

function expectScanned({ status, stdout, stderr }, label) {
  expect(stderr).toContain(`Running ${label} itself`);
  expect(stdout, stderr).toMatch(/src\/load\.js:2[^]*1 blocking site in 2 guarded tests/);
  expect(status, stderr).toBe(1);
}

describe.each(runners)('%s', (runner) => {
  test('pnpm runs the script', async () => {
    const scripts = { test: `export DB=test && ${startOf(runner)}` };
    const project = createProject({ 'package.json': { scripts }, ...plainConfig[runner], ...SUITE });
    const env = withTools(await pnpmItself(), home);
    expectScanned(await loopguard(project, ['scan'], { env }), 'pnpm test');
  });

  test("Yarn runs the script under Plug'n'Play, where loopguard is not installed", async () => {
    const dir = await installPackages('plug-n-play');
    expect(fs.existsSync(path.join(dir, '.pnp.cjs'))).toBe(true);
    const project = createProject();
    const cwd = path.relative(project.dir, dir);
    project.write(inFolder(cwd, SUITE));
    const env = withTools(await yarnItself());
    const script = `test:${runner}`;
    expectScanned(await loopguard(project, ['scan', '--script', script], { cwd, env }), `yarn run ${script}`);
  });
});
