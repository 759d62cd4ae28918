import fs from 'node:fs';
import { escapeControls, UsageError } from '@loopguard/core';
import { writeFileAtomically } from '@loopguard/report';
import type { Advice } from '../init/edit';
import type { Change, Plan } from '../init/plan';
import { planSetup } from '../init/plan-setup';
import { planRecommended } from '../init/recommended';
import { showChange } from '../init/show-change';
import { installCommand, usesPlugAndPlay } from '../project/package-manager';
import { dependsOn, displayPath, findPackage, findProject } from '../project/project';
import { findRunners } from '../project/runners';
import { typed } from '../script/shell';
import { canAsk, colors, confirm, say } from '../terminal';

interface InitOptions {
  yes: boolean;
  recommended: boolean;
  runner?: string;
  script?: string;
}

function write(file: string, { before, after, encoding }: Change): void {
  const current = fs.existsSync(file) ? fs.readFileSync(file, encoding) : undefined;
  if (current !== before) throw new UsageError(`${displayPath(file)} has changed meanwhile. Run init again.`);
  writeFileAtomically(file, Buffer.from(after, encoding));
}

const flag = (name: string, value: string | undefined) => (value ? ` --${name} ${typed(value)}` : '');

/** The same command, without its questions. */
const withYes = ({ recommended, runner, script }: InitOptions) =>
  `loopguard init --yes${recommended ? ' --recommended' : ''}${flag('runner', runner)}${flag('script', script)}`;

/** Tells whether the change was made. */
async function offer(file: string, change: Change, given: InitOptions): Promise<boolean> {
  const isNew = change.before === undefined;
  const name = displayPath(file);
  console.log(colors.bold(escapeControls(isNew ? `${name} (new)` : name)));
  console.log(`${showChange(change, colors).join('\n')}\n`);
  if (!given.yes && !canAsk()) {
    say(`Nothing was changed, since there is no terminal to ask in. Run ${withYes(given)} to go ahead.`);
    return false;
  }
  if (!given.yes && !(await confirm(isNew ? 'Create this file?' : 'Make this edit?'))) {
    say('Nothing was changed.');
    return false;
  }
  write(file, change);
  say(`${isNew ? 'Created' : 'Updated'} ${name}.`);
  return true;
}

function advise({ intro, lines }: Advice): void {
  say(intro);
  console.log(`\n${lines.map((line) => `  ${line}\n`).join('')}`);
}

/** Tells whether nothing is left to do. `state` is said of a file that needs no change. */
async function carryOut(
  { file, change, advice }: Plan,
  given: InitOptions,
  state?: string,
): Promise<boolean> {
  const needsOwner = advice.some(({ optional }) => !optional);
  if (!change && !needsOwner && state) say(`${displayPath(file)} already ${state}. Nothing was changed.`);
  const accepted = !change || (await offer(file, change, given));
  advice.forEach(advise);
  return accepted && !needsOwner;
}

export async function runInit(given: InitOptions): Promise<number> {
  const { recommended, runner, script } = given;
  const project = findProject(process.cwd(), script);
  const setups = findRunners(project, runner).map((name) => planSetup(project, name));
  const targets = setups.flatMap((setup) => setup.targets);
  const plans = setups.flatMap((setup) => setup.plans);
  const doubts = setups.flatMap((setup) => setup.doubts);
  const options = recommended ? planRecommended(project, targets) : [];

  let done = doubts.length === 0;
  for (const [index, plan] of plans.entries()) {
    if (index > 0) say();
    if (!(await carryOut(plan, given, 'sets up loopguard'))) done = false;
  }
  for (const plan of options) {
    say();
    if (await carryOut(plan, given, plan.advice.length > 0 ? undefined : 'has the recommended options'))
      continue;
    done = false;
    break;
  }
  doubts.forEach(advise);

  const isInstalled = usesPlugAndPlay(project)
    ? dependsOn(project, 'loopguard')
    : targets.every((target) => findPackage(target, 'loopguard'));
  if (!isInstalled)
    say(`The config needs loopguard in this project: ${installCommand(project, 'loopguard')}`);
  if (done && [...plans, ...options].some(({ change }) => change)) {
    const line = `npx loopguard baseline${flag('script', script)}`;
    say(`Next: run your tests. To accept today's findings and fail only new ones: ${line}`);
  }
  return done ? 0 : 2;
}
