// The verdicts of expectToScale while every core is busy: more checks run at once than there are cores.
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { spread } from './figures.js';
import { createProject, fixture } from './harness.js';

const FILES = ['inputs.cjs', 'server.cjs', 'honest.cjs', 'superlinear.cjs', 'run.cjs'];
/** What a wrong verdict on each kind of function is called. */
const WRONG = { honest: 'false alarms', superlinear: 'missed' };

function summaryOf(kind, runs) {
  const count = (holds) => runs.filter(holds).length;
  const [undecided, unlocated] = [
    count((run) => run.undecided),
    count((run) => run.failed && !run.isLocated),
  ];
  return [
    `${count(({ failed }) => failed === (kind === 'honest'))} ${WRONG[kind]} of ${runs.length}`,
    ...(undecided > 0 ? [`${undecided} undecided`] : []),
    ...(unlocated > 0 ? [`${unlocated} with no line`] : []),
    spread(
      runs.map(({ ms }) => ms / 1000),
      ' s',
      1,
    ),
    `at most ${Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0)} MB`,
  ].join(', ');
}

/** Takes the functions in turn, so that each meets every kind of neighbour. */
async function runAll(functions, rounds, runOnce) {
  const jobs = Array.from({ length: rounds }, () => functions)
    .flat()
    .values();
  const work = async () => {
    for (const each of jobs) each.runs.push(await runOnce(each));
  };
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, work));
}

export async function* growth({ home, node, only, givenRounds: rounds = 20 }) {
  const cwd = createProject(home, Object.fromEntries(FILES.map((file) => [file, fixture(`growth/${file}`)])));
  const functions = Object.keys(WRONG).flatMap((kind) =>
    Object.keys(createRequire(import.meta.url)(path.join(cwd, `${kind}.cjs`)))
      .filter((name) => only.test(name))
      .map((name) => ({ kind, name, runs: [] })),
  );
  await runAll(functions, rounds, async ({ kind, name }) => {
    const { stdout } = await promisify(execFile)(node, ['run.cjs', kind, name], { cwd });
    return JSON.parse(stdout);
  });
  for (const kind of new Set(functions.map((each) => each.kind))) {
    const ofKind = functions.filter((each) => each.kind === kind);
    for (const { name, runs } of ofKind)
      yield [name, [...new Set(runs.map((run) => run.growth))].join(', '), summaryOf(kind, runs)];
    yield [
      `${ofKind.length} ${kind} functions`,
      'in all',
      summaryOf(
        kind,
        ofKind.flatMap(({ runs }) => runs),
      ),
    ];
  }
}
