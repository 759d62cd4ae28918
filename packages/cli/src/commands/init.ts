import fs from 'node:fs';
import path from 'node:path';
import { escapeControls, UsageError } from '@loopguard/core';
import { writeFileAtomically } from '@loopguard/report';
import { planSetup, type Change, type Plan } from '../init/plan';
import { showChange } from '../init/show-change';
import { displayPath, findPackage, findProject, foldersUpFrom, type Project } from '../project/project';
import { findRunners } from '../project/runners';
import { canAsk, colors, confirm, say } from '../terminal';

const INSTALL_BY_LOCKFILE = {
  'pnpm-lock.yaml': 'pnpm add -D',
  'yarn.lock': 'yarn add -D',
  'bun.lock': 'bun add -d',
};

function installCommand({ dir }: Project): string {
  const found = foldersUpFrom(dir).flatMap((folder) =>
    Object.entries(INSTALL_BY_LOCKFILE).filter(([lockfile]) => fs.existsSync(path.join(folder, lockfile))),
  );
  return `${found[0]?.[1] ?? 'npm install --save-dev'} loopguard`;
}

function write(file: string, { before, after, encoding }: Change): void {
  const current = fs.existsSync(file) ? fs.readFileSync(file, encoding) : undefined;
  if (current !== before) throw new UsageError(`${displayPath(file)} has changed meanwhile. Run init again.`);
  writeFileAtomically(file, Buffer.from(after, encoding));
}

/** Tells whether the change was made. */
async function offer(file: string, change: Change, yes: boolean): Promise<boolean> {
  const isNew = change.before === undefined;
  const name = displayPath(file);
  console.log(colors.bold(escapeControls(isNew ? `${name} (new)` : name)));
  console.log(`${showChange(change, colors).join('\n')}\n`);
  if (!yes && !canAsk()) {
    say('Nothing was changed, since there is no terminal to ask in. Run loopguard init --yes to go ahead.');
    return false;
  }
  if (!yes && !(await confirm(isNew ? 'Create this file?' : 'Make this edit?'))) {
    say('Nothing was changed.');
    return false;
  }
  write(file, change);
  say(`${isNew ? 'Created' : 'Updated'} ${name}.`);
  return true;
}

/** Tells whether the runner is set up afterwards. */
async function carryOut({ file, change, advice }: Plan, yes: boolean): Promise<boolean> {
  const needsOwner = advice.some(({ optional }) => !optional);
  if (!change && !needsOwner) say(`${displayPath(file)} already sets up loopguard. Nothing was changed.`);
  const accepted = !change || (await offer(file, change, yes));
  for (const { intro, lines } of advice) {
    say(intro);
    console.log(`\n${lines.map((line) => `  ${line}\n`).join('')}`);
  }
  return accepted && !needsOwner;
}

export async function runInit({ yes, runner }: { yes: boolean; runner?: string }): Promise<number> {
  const project = findProject(process.cwd());
  const plans = findRunners(project, runner).map((name) => planSetup(project, name));
  let done = true;
  for (const [index, plan] of plans.entries()) {
    if (index > 0) say();
    if (!(await carryOut(plan, yes))) done = false;
  }
  if (!findPackage(project, 'loopguard')) {
    say(`The config needs loopguard in this project: ${installCommand(project)}`);
  }
  if (done && plans.some(({ change }) => change)) {
    say("Next: run your tests. To accept today's findings and fail only new ones: npx loopguard baseline");
  }
  return done ? 0 : 2;
}
