// `npm run bench`. docs/performance.md explains the figures.
import { execFileSync } from 'node:child_process';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { nodeBinary } from '../test/matrix/nodes.js';
import { growth } from './growth.js';
import { install } from './harness.js';
import { firstCall, micro } from './micro.js';
import { report, scale } from './scale.js';
import { monitor, server } from './server.js';
import { quietness, steadiness } from './steadiness.js';
import { baselined, http, startUp, suites } from './suites.js';
import { TARGETS } from './targets.js';

const usual = {
  suites,
  http,
  baselined,
  'start-up': startUp,
  micro,
  'first-call': firstCall,
  monitor,
  server,
  scale,
  report,
};
const parts = { ...usual, steadiness, quietness, growth };

const HELP = `Usage: npm run bench -- [options] [PART...]

Parts: ${Object.keys(usual).join(', ')}; and steadiness, quietness and growth, which run only when named.

  --node MAJOR    Measure on this Node, from conda-forge
  --rounds N      Rounds of each comparison (default 7)
  --runner NAME   Only vitest, or only jest
  --only REGEXP   Only the set-ups of suites, http and baselined, or the functions of growth, with such a name;
                  of steadiness, verdicts or gate
  --no-peers      Leave out blocked-at and --trace-sync-io
  --tarball FILE  Measure this package instead of packing one`;

const [boolean, string] = [{ type: 'boolean' }, { type: 'string' }];
const { values, positionals } = parseArgs({
  options: {
    help: boolean,
    node: string,
    rounds: string,
    runner: string,
    only: string,
    'no-peers': boolean,
    tarball: string,
  },
  allowPositionals: true,
});
const rounds = Number(values.rounds ?? 7);
if (values.help || !(rounds >= 1) || positionals.some((name) => !(name in parts))) {
  console.log(HELP);
  process.exit(values.help ? 0 : 2);
}

const context = {
  home: await install(values.tarball),
  node: await nodeBinary(values.node),
  rounds,
  givenRounds: values.rounds && rounds,
  runners: values.runner ? [values.runner] : ['vitest', 'jest'],
  only: new RegExp(values.only ?? ''),
  peers: !values['no-peers'],
};
const version = execFileSync(context.node, ['--version'], { encoding: 'utf8' }).trim();
console.log(
  `Node ${version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}: median (least to greatest)`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(usual)) {
  if (name in TARGETS) console.log(`Target of ${name}: ${TARGETS[name]}`);
  for await (const [work, tool, figure] of parts[name](context))
    console.log(work.padEnd(42), tool.padEnd(26), figure);
}
