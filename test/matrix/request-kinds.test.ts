// Each kind of request on its real package: required and imported, under both runners, in the monitor and under `run`.
import { beforeAll, describe, expect, test } from 'vitest';
import { configFor, runWithReport } from '../e2e/report-support';
import { nodeMajor } from '../support/evaluate';
import { createProject } from '../support/project';
import { runWatched } from '../support/servers';
import { moduleOf, services } from './services';

const importOf = (name, isEsm) =>
  isEsm
    ? `import { exercise } from './src/${name}.js';`
    : `const { exercise } = require('./src/${name}.js');`;

async function underRunner(runner, project, names, isEsm) {
  for (const name of names)
    project.write({
      [`${name}.test.js`]: `${importOf(name, isEsm)}\ntest('${name}', () => exercise(), 60_000);`,
    });
  const config = configFor(runner);
  project.write(runner === 'jest' ? { 'jest.config.cjs': config['jest.config.js'] } : config);
  const env = isEsm && runner === 'jest' ? { NODE_OPTIONS: '--experimental-vm-modules' } : {};
  const { status, output, report } = await runWithReport(project, runner, { env });
  return { status, output: output + JSON.stringify(report), findings: report.sites };
}

async function underMonitor(project, names) {
  project.write({
    'main.cjs': `const watcher = require('loopguard').monitor({ onBlocking() {} });
      setTimeout(async () => {
        for (const name of ${JSON.stringify(names)}) await (await import('./src/' + name + '.js')).exercise();
        watcher.stop();
        console.log(JSON.stringify(watcher.stats().findings));
        process.exit();
      });`,
  });
  const { status, output, stdout } = await project.exec(['main.cjs']);
  expect(status, output).toBe(0);
  return { status, output, findings: JSON.parse(stdout.trim().split('\n').at(-1)) };
}

async function underRun(project, names) {
  project.write({
    'main.cjs': `setTimeout(async () => {
      for (const name of ${JSON.stringify(names)}) await (await import('./src/' + name + '.js')).exercise();
      process.exit();
    });`,
  });
  const { status, output, report } = await runWatched(project, ['node', 'main.cjs'], {
    flags: ['--baseline'],
  });
  return { status, output: output + JSON.stringify(report), findings: report.sites };
}

const textOf = ({ routes = [] }) =>
  routes
    .map(({ route, requests, of }) => `${route} ${requests}/${of}`)
    .sort()
    .join(', ');

const WAYS = [
  ['vitest', 'imported'],
  ['jest', 'required'],
  ['monitor', 'imported'],
  ['run', 'imported'],
  // Node's version changes only how it imports.
  ...(nodeMajor > 20
    ? [
        ['jest', 'imported'],
        ['monitor', 'required'],
      ]
    : []),
];

describe.each(WAYS)('%s, %s', (host, form) => {
  const isEsm = form === 'imported';
  const names = Object.keys(services).filter(
    (name) =>
      nodeMajor >= (services[name].since ?? 0) && (isEsm || host !== 'jest' || !services[name].isOnlyEsm),
  );
  let run;

  beforeAll(async () => {
    const project = createProject({
      '.git/HEAD': '',
      'package.json': { type: isEsm ? 'module' : 'commonjs' },
      'loopguard.config.json': { mode: 'warn' },
      ...Object.fromEntries(names.map((name) => [`src/${name}.js`, moduleOf(services[name], isEsm)])),
    });
    const withoutRunner = { monitor: underMonitor, run: underRun }[host];
    run = await (withoutRunner?.(project, names) ?? underRunner(host, project, names, isEsm));
  });

  test('all work, every hook takes hold, and no argument or message is kept', () => {
    expect(run.status, run.output).toBe(0);
    expect(run.output).not.toMatch(/hunter2|could not be hooked|an error occurred/);
  });

  test.each(names)('%s', (name) => {
    const findings = run.findings.filter(({ file }) => file === `src/${name}.js`);
    expect(
      Object.fromEntries(findings.map((each) => [each.function.split('.').at(-1), textOf(each)])),
    ).toEqual(services[name].routes);
  });
});

test('packages that are imported together with loopguard are hooked, or the run says that they are not', async () => {
  const project = createProject({
    'package.json': { type: 'module' },
    'src/hono4.js': moduleOf(services.hono4, true),
    'src/trpc.js': moduleOf(services.trpc, true),
    'main.js': `import { monitor } from 'loopguard';
      import 'bcryptjs';
      import * as hono from './src/hono4.js';
      import * as trpc from './src/trpc.js';
      const watcher = monitor({ onBlocking() {} });
      setTimeout(async () => {
        await hono.exercise();
        await trpc.exercise();
        console.log(watcher.stats().findings.map(({ route }) => route).sort().join());
      });`,
  });
  const { stdout, stderr } = await project.exec(['main.js']);
  expect(stdout).toBe('GET /hono4/:user,trpc orders.list\n');
  expect(stderr).toMatch(
    /^loopguard: bcryptjs was imported together with loopguard.*--import loopguard\.\n$/,
  );
  expect(await project.exec(['--import', 'loopguard', 'main.js'])).toMatchObject({ stdout, stderr: '' });
});
