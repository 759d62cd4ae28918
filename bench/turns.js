// Ways to take turns. A shared machine changes speed from second to second, so the shorter a turn, the fairer.
import { spawn } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';

const TURN_MS = 20;
const running = new Set();

function signal(child, name) {
  try {
    process.kill(-child.pid, name);
  } catch {
    // It has just ended.
  }
}

process.on('exit', () => running.forEach((child) => signal(child, 'SIGKILL')));
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => process.exit(1));

const wallClock = () => performance.timeOrigin + performance.now();

/** A command and its child processes, with a clock that runs only during their turns. */
function contestant({ program, args, limitMs = Infinity, ...options }) {
  const turns = [];
  const clockAt = (time) =>
    turns.reduce((sum, [from, to]) => sum + Math.max(Math.min(to, time) - from, 0), 0);
  const result = { ms: 0, stopped: false, clockAt };
  let child, exit;

  async function takeTurn() {
    const from = wallClock();
    if (child) signal(child, 'SIGCONT');
    else {
      running.add((child = spawn(program, args, { ...options, stdio: 'ignore', detached: true })));
      exit = new Promise((resolve) => child.on('exit', () => resolve(running.delete(child))));
    }
    await Promise.race([exit, pause(TURN_MS)]);
    signal(child, 'SIGSTOP');
    turns.push([from, wallClock()]);
    result.ms += turns.at(-1)[1] - from;
    result.stopped = result.ms > limitMs;
    if (running.has(child) && !result.stopped) return true;
    signal(child, 'SIGKILL');
    return false;
  }
  return { result, takeTurn };
}

/** Runs commands side by side, with all but one of them paused at any moment. Needs POSIX signals. */
export async function sideBySide(commands) {
  const all = commands.map(contestant);
  const left = new Set(all);
  while (left.size > 0) for (const each of left) if (!(await each.takeTurn())) left.delete(each);
  return all.map(({ result }) => result);
}

export const shuffled = (items) =>
  items
    .map((item) => [Math.random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

/** Runs each variant to its end in turn. Gives each one's results. */
export async function alternate(rounds, variants) {
  const names = Object.keys(variants);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  // The same order in each round, since a server that gets two turns in a row is quicker in the second.
  const order = shuffled(names);
  for (let round = 0; round < rounds; round++) {
    for (const name of order) results[name].push(await variants[name]());
  }
  return results;
}
