// Chooses how the tests start. They must get the environment that their script gives them: a hook that empties the
// test database would otherwise empty the real one.
import path from 'node:path';
import { UsageError } from '@loopguard/core';
import {
  argsOf,
  mayStartUnseen,
  readScript,
  REMOTE,
  RUNNER_NAMES,
  scriptsIn,
  startsOf,
  TASK_RUNNER,
  unseenStart,
  type Runner,
  type Start,
  type Step,
} from '@loopguard/report';
import { findManagerSettings, managerOf, usesPlugAndPlay } from '../project/package-manager';
import { displayPath, enclosingPackages, type Project } from '../project/project';
import { widens } from '../script/runner-args';
import { typed } from '../script/shell';
import { launchRunner, launchScript, type Launch } from './launch';

const retry = (options = '') => `npx loopguard ${process.argv[2]} ${options}`.trim();
const refusal = (text: string) => new UsageError(`no test ran, since ${text}`);

/** Why the runner's command cannot be taken out of its script, if it cannot. */
function obstacleTo(steps: Step[], runner: Runner): string | undefined {
  const [start, second] = startsOf(steps, runner);
  if (!start) return `it uses ${unseenStart(steps)!.program}`;
  if (second) return `it starts ${RUNNER_NAMES[runner]} more than once`;
  const earlier = steps.slice(0, steps.indexOf(start)).filter((step) => step.kind !== 'start');
  const program = start.through ?? earlier.find(({ kind }) => kind !== 'inert')?.program;
  return program && `it uses ${program}`;
}

/** Whether a script starts the runner, or is likely to, with more than a bare start would have. */
function givesEnvironment(steps: Step[], runner: Runner): boolean {
  const starts = startsOf(steps, runner);
  if (starts.length === 0) return false;
  const last = steps.indexOf(starts.at(-1)!);
  return (
    starts.some(({ through, nodeArgs, env }) => through ?? nodeArgs.length + Object.keys(env).length > 0) ||
    steps.slice(0, last).some(({ kind }) => kind !== 'inert' && kind !== 'start')
  );
}

/** For a runner that the script does not start. It may start bare only if no script suggests that it needs more. */
function launchWithoutScript(project: Project, runner: Runner, steps: Step[]): Launch {
  const { dir, script } = project;
  const lead = `the ${script} script does not start ${RUNNER_NAMES[runner]}`;
  const scriptsOf = (folder: string) =>
    Object.keys(scriptsIn(folder)).map((name) => ({ name, steps: readScript(folder, name) }));

  const own = scriptsOf(dir);
  const others = own.filter((each) => startsOf(each.steps, runner).length > 0);
  const special =
    others.find((each) => script !== 'test' || givesEnvironment(each.steps, runner)) ??
    (others.length === 0
      ? own.find((each) => /^test\b/.test(each.name) && unseenStart(each.steps))
      : undefined);
  if (special)
    throw refusal(`${lead}. Name the script that does: ${retry(`--script ${typed(special.name)}`)}`);

  const other = startsOf(steps)[0]?.runner;
  if (others.length === 0 && other && givesEnvironment(steps, other)) {
    const line = retry(`--runner ${other}`);
    throw refusal(`${lead}, whose tests may need that script's environment. For the other runner: ${line}`);
  }
  for (const folder of others.length === 0 ? enclosingPackages(project) : []) {
    const outer = scriptsOf(folder).filter((each) => givesEnvironment(each.steps, runner));
    if (outer.length === 0) continue;
    const line = retry(outer.some(({ name }) => name === 'test') ? '' : `--script ${typed(outer[0]!.name)}`);
    const manifest = displayPath(path.join(folder, 'package.json'));
    throw refusal(
      `a script in ${manifest} gives them their environment: cd ${typed(displayPath(folder))} && ${line}`,
    );
  }
  if (usesPlugAndPlay(project)) return launchScript(project, runner, "it needs Plug'n'Play");
  return launchRunner(project, runner);
}

function whenWidened({ dir }: Project, runner: Runner, starts: Start[]): string {
  const single = starts
    .map(({ chain }) => chain.findLast(({ name }) => Object.hasOwn(scriptsIn(dir), name))?.name)
    .find((name) => name && startsOf(readScript(dir, name), runner).length === 1);
  const way = single
    ? `Name the script that they are for: ${retry(`--script ${typed(single)} -- ...`)}`
    : `Leave them out: ${retry()}`;
  return (
    `the script may start ${RUNNER_NAMES[runner]} more than once, and these arguments could move tests ` +
    `from one start's environment to another's. ${way}`
  );
}

/** The script has started this command, so the environment is there already, and running it again would never end. */
const isInsideScript = ({ dir, script }: Project) =>
  process.env.npm_lifecycle_event === script &&
  [undefined, path.join(dir, 'package.json')].includes(process.env.npm_package_json) &&
  /\bloopguard\b/.test(String(scriptsIn(dir)[script]));

function wrapsLoopguard({ dir, script }: Project): boolean {
  const text = String(scriptsIn(dir)[script]);
  return /\bloopguard (scan|baseline)\b/.test(text) && !/^(npx )?loopguard /.test(text);
}

/** A task runner may leave out packages that did not change, and a container hides them. */
const mayLeaveOut = (steps: Step[]) =>
  steps.some((step) => step.kind === 'remote' || (step.kind === 'hidden' && TASK_RUNNER.test(step.program)));

/** The program through which the script's only tests run in a container or on another machine. */
function onlyRemote(steps: Step[]): string | undefined {
  const candidates = steps.filter(mayStartUnseen);
  const remote = candidates.filter(({ program }) => REMOTE.test(program));
  const isOnly = remote.length === candidates.length || remote.some(({ kind }) => kind === 'remote');
  return isOnly ? remote[0]?.program : undefined;
}

/** Refuses with a UsageError what cannot be done safely. */
export function planLaunch(project: Project, runner: Runner, userArgs: string[]): Launch {
  const steps = readScript(project.dir, project.script);
  const starts = startsOf(steps, runner);
  const unseen = unseenStart(steps);
  if (starts.length === 0) {
    if (isInsideScript(project)) return launchRunner(project, runner);
    if (wrapsLoopguard(project)) {
      const line = `${managerOf(project)} run ${typed(project.script)}`;
      throw refusal(`the script starts loopguard itself, and may give it an environment: ${line}`);
    }
    if (!unseen) return launchWithoutScript(project, runner, steps);
    const remote = onlyRemote(steps);
    if (remote) {
      throw refusal(
        `the script starts them through ${remote}, out of the guard's reach. Add a script that starts ` +
          `${RUNNER_NAMES[runner]} alone, and have ${remote} run this: ${retry('--script NAME')}`,
      );
    }
  }

  const settings = findManagerSettings(project);
  const obstacle = obstacleTo(steps, runner) ?? (settings && `it needs ${settings}`);
  if (!obstacle) {
    const leftOut = steps.slice(steps.indexOf(starts[0]!)).find(mayStartUnseen);
    return launchRunner(project, runner, starts[0], leftOut?.program);
  }
  if (isInsideScript(project))
    throw refusal(
      `the ${project.script} script would start itself for ever. Name another: ${retry('--script NAME')}`,
    );

  const ifWidened = starts.length === 1 && !unseen ? undefined : whenWidened(project, runner, starts);
  if (ifWidened && starts.some((start) => widens(runner, argsOf(start), userArgs))) throw refusal(ifWidened);
  const launch = launchScript(project, project.script, obstacle);
  return { ...launch, ifWidened, expectedStarts: starts.length, partial: mayLeaveOut(steps) };
}
