// Runs the end-to-end tests on every supported runner, set-up and Node. See `--help`.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { cacheDir, once, repository } from '../test/matrix/cache.js';
import { cells, ON_REQUEST } from '../test/matrix/cells.js';
import {
  installLoopguard,
  installNames,
  installPackages,
  packLoopguard,
  renew,
} from '../test/matrix/install.js';
import { hasLatest, installLatest } from '../test/matrix/latest.js';
import { nodeBinary } from '../test/matrix/nodes.js';
import { wineEnvironment } from '../test/matrix/wine.js';

const HELP = `Usage: npm run test:matrix -- [options] [CELL...]
       npm run test:matrix -- --renew [INSTALL...]

A CELL is a name from --list or a part of one, such as vitest-5/threads, jest-29 or coverage.

  --all           Also the cells that CI leaves out
  --latest        Use the newest release of each runner and library, on a Node that they support.
                  Leaves out the cells for older versions, and changes no lock file
  --list          Print the cells
  --skip CELL     Leave these cells out, such as windows; may be repeated
  --topics A,B    Only these files of the scenario table
  --tarball FILE  Test this package instead of packing one
  --jobs N        Cells at a time (default: the number of cores, plus one)
  --renew         Write the lock files in test/matrix/installs/ anew, and run nothing

Node builds come from conda-forge, through micromamba. LOOPGUARD_NODE_22 and so on name your own,
and LOOPGUARD_NODE_WINDOWS a node.exe. The windows cells need Wine.
Installs are kept in ${cacheDir} (LOOPGUARD_MATRIX_CACHE).
The projects of the latest run stay there too.`;

const began = Date.now();
const secondsSince = (start) => `${Math.round((Date.now() - start) / 1000)} s`;
const label = ({ name, node = parseInt(process.versions.node) }) =>
  `${name} ${node === 'windows' ? 'under Wine' : `on Node ${node}`}`;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const [boolean, string] = [{ type: 'boolean' }, { type: 'string' }];
  const options = {
    all: boolean,
    help: boolean,
    latest: boolean,
    list: boolean,
    renew: boolean,
    skip: { ...string, multiple: true },
    topics: string,
    tarball: string,
    jobs: string,
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    refuse(error.message);
  }
}

function select(names, { all, latest, skip: skipped = [] }) {
  const unknown = [...names, ...skipped].find((name) => !cells.some((cell) => cell.name.includes(name)));
  if (unknown) refuse(`No cell matches "${unknown}". --list prints them.`);
  const isAmong = (parts, cell) => parts.some((part) => cell.name.includes(part));
  const isWanted = (cell) =>
    names.length > 0 ? isAmong(names, cell) : all || latest || !ON_REQUEST.includes(cell.name);
  const chosen = cells.filter(
    (cell) => isWanted(cell) && !isAmong(skipped, cell) && (!latest || hasLatest(cell.install)),
  );
  if (latest && chosen.length === 0)
    refuse('None of these cells runs with --latest. --latest --list prints those that do.');
  return chosen;
}

async function renewInstalls(names) {
  const unknown = names.find((name) => !installNames.includes(name));
  if (unknown) refuse(`There is no install "${unknown}". There are ${installNames.join(', ')}.`);
  for (const name of names.length > 0 ? names : installNames) {
    await renew(name);
    console.log(`renewed ${name}`);
  }
}

/** `nodes` are given where the install cannot run on every Node. */
const prepare = once(async (name) => {
  const start = Date.now();
  const {
    dir: home,
    nodes,
    newer = [],
  } = values.latest ? await installLatest(name) : { dir: await installPackages(name) };
  await installLoopguard(home, tarball);
  for (const earlier of fs.readdirSync(home).filter((entry) => entry.startsWith('project-'))) {
    fs.rmSync(path.join(home, earlier), { recursive: true, force: true });
  }
  const news = newer.length > 0 ? `, newer than pinned: ${newer.join(', ')}` : '';
  console.log(`installed ${name} (${secondsSince(start)})${news}`);
  return { home, nodes };
});

async function runCell(cell, home, node, topics = cell.topics) {
  const vitest = path.join(repository, 'node_modules/vitest/vitest.mjs');
  const args = [vitest, 'run', '--config', 'test/matrix/vitest.config.ts', '--reporter=dot', ...cell.files];
  if (cell.titles) args.push('--testNamePattern', cell.titles);
  const env = {
    ...process.env,
    ...(cell.node === 'windows' && (await wineEnvironment())),
    LOOPGUARD_E2E_HOME: home,
    LOOPGUARD_E2E_NODE: node,
    LOOPGUARD_E2E_RUNNERS: cell.runners,
    LOOPGUARD_E2E_VARIANT: cell.variant,
    LOOPGUARD_E2E_TOPICS: topics,
  };
  const child = spawn(process.execPath, args, { cwd: repository, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => {
      // Vitest is content when a pattern matches no title.
      const ranNothing = cell.titles && !/Tests .*passed/.test(output);
      resolve({ passed: status === 0 && !ranNothing, output });
    });
  });
}

const { values, positionals } = readArguments();
if (values.renew && !values.help) {
  await renewInstalls(positionals);
  process.exit(0);
}
const selected = select(positionals, values);
// One more than there are cores, since cells also wait: for downloads, for Wine and for hangs.
const jobs = Number(values.jobs ?? availableParallelism() + 1);
if (!(Number.isInteger(jobs) && jobs > 0))
  refuse(`--jobs takes a positive whole number, not "${values.jobs}".`);
if (values.tarball && !fs.existsSync(values.tarball)) refuse(`There is no file ${values.tarball}.`);
if (values.help || values.list) {
  console.log(values.help ? HELP : selected.map(label).join('\n'));
  process.exit(0);
}

const tarball = values.tarball ? path.resolve(values.tarball) : await packLoopguard();
const queue = [...selected];
const failed = [];
async function work() {
  for (let cell; (cell = queue.shift());) {
    const { home, nodes } = await prepare(cell.install);
    if (nodes && !nodes.includes(cell.node)) cell = { ...cell, node: nodes[0] };
    const node = await nodeBinary(cell.node);
    const start = Date.now();
    const { passed, output } = await runCell(cell, home, node, values.topics);
    console.log(`${passed ? 'ok  ' : 'FAIL'} ${label(cell)} (${secondsSince(start)})`);
    if (passed) continue;
    console.log(output);
    failed.push(cell.name);
  }
}
await Promise.all(Array.from({ length: jobs }, work));

console.log(
  `\n${selected.length - failed.length} of ${selected.length} cells passed in ${secondsSince(began)}`,
);
if (failed.length > 0) {
  console.log(
    `Run the others again: npm run test:matrix -- ${values.latest ? '--latest ' : ''}${failed.join(' ')}`,
  );
  process.exitCode = 1;
}
