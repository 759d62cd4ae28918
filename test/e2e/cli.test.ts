import fs from 'node:fs';
import { expect, test } from 'vitest';
import { createLoneProject, loopguard } from '../support/commands.ts';
import { cli, createProject, versionOf } from '../support/project.ts';

const USAGE = {
  scan: 'loopguard scan [--all] [--json FILE] [--runner NAME] [--script NAME] [-- runner args]',
  init: 'loopguard init [--recommended] [--yes] [--runner NAME] [--script NAME]',
  baseline: 'loopguard baseline [--prune] [--narrow] [--runner NAME] [--script NAME] [-- runner args]',
  run: 'loopguard run [--baseline] [--all] [--json FILE] -- COMMAND...',
  report: 'loopguard report FILE... [--all] [--against FILE] [--format NAME] [--out FILE]',
};

function expectOneLine({ status, stdout, stderr }, cause) {
  expect(stderr).toMatch(/^loopguard: .+\n$/);
  expect(stderr).toContain(cause);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}

test('is a program that lists its commands and tells its version', async () => {
  const project = createProject();
  expect(fs.readFileSync(cli, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  const help = await loopguard(project, ['--help']);
  for (const name of Object.keys(USAGE)) expect(help.stdout).toMatch(new RegExp(`^  ${name} +\\w`, 'm'));
  expect(help.status).toBe(0);
  expect(await loopguard(project, [])).toMatchObject({ status: 2, stderr: help.stdout });
  expect(await loopguard(project, ['--version'])).toMatchObject({ stdout: `${versionOf('loopguard')}\n` });
});

test.each(Object.entries(USAGE))('%s has --help', async (name, usage) => {
  const { status, stdout } = await loopguard(createProject(), [name, '--help']);
  expect(stdout).toContain(usage);
  expect(stdout).toContain('Exit code: 0');
  expect(status).toBe(0);
});

test.each([
  [['sc\x1ban'], "unknown command 'sc\\u001ban'"],
  [['scan', '--shard=1/2'], 'unknown option --shard. Arguments for the runner go after --.'],
  [['baseline', 'a.test.js'], "unexpected argument 'a.test.js'"],
  [['baseline', '--prune=false'], '--prune takes no value'],
  [['scan', '--json', '--runner', 'jest'], '--json needs a value'],
  [['report', 'a.json', '--against', ''], '--against needs a value'],
  [['scan', '--runner', 'mocha'], "--runner takes vitest or jest, not 'mocha'"],
  [['scan', '--script', 'e2e'], "package.json has no script 'e2e'"],
  [['report'], 'at least one report file'],
  [['report', '007'], 'cannot read 007: no such file'],
  [['report', 'cut.json'], 'is not valid JSON'],
  [['report', 'package.json'], 'package.json is not a loopguard report'],
])('refuses %j in one line', async (args, cause) => {
  expectOneLine(await loopguard(createProject({ 'cut.json': '{ "tool": "loopg' }), args), cause);
});

test.each([
  ['no runner', {}, 'found neither Vitest nor Jest'],
  [
    'both runners',
    { 'package.json': { devDependencies: { vitest: '*', jest: '*' } } },
    'Choose with --runner',
  ],
  ['a runner that is not installed', { 'jest.config.json': {} }, 'Jest is not installed'],
  ['an old runner', { 'node_modules/vitest/package.json': { version: '3.1.4' } }, 'needs 3.2 or later'],
  ['a broken package.json', { 'package.json': '{ "name": ' }, 'package.json:1:11 is not valid JSON'],
])('scan explains a project with %s', async (_, files, cause) => {
  expectOneLine(await loopguard(createLoneProject(files), ['scan']), cause);
});
