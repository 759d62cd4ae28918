// Runs each module that proof.ts has written under the guard, and notes its findings, its result and its files.
const fs = require('node:fs');
const path = require('node:path');
const { inspect } = require('node:util');
const { BlockingError, expectNoBlocking } = require('loopguard');

/** It allows nothing. With any `underMs`, a call's time leaves out waits for a core, so a busy machine changes no hint. */
const TIMED = { api: 'no-such-call', underMs: 1 };

function contentsOf(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => {
      const file = path.join(folder, name);
      const stats = fs.lstatSync(file);
      const isBackdated = stats.mtimeMs < 1e6;
      return [name, stats.mode, isBackdated, stats.isFile() && fs.readFileSync(file, 'latin1')];
    });
}

async function outcomeOf(folder) {
  const { run, pick, allow } = require(path.join(folder, 'code.cjs'));
  let value;
  const findings = await expectNoBlocking(async () => (value = await run()), {
    stallMs: 100,
    allow: [TIMED, ...allow],
  }).then(
    () => [],
    (error) => (error instanceof BlockingError ? error.findings : Promise.reject(error)),
  );
  return {
    findings: findings.map(({ api, hint }) => ({ api, hint })),
    result: inspect(await pick(value), { depth: 5, maxArrayLength: null }).replaceAll(folder, ''),
    files: contentsOf(path.join(folder, 'data')),
  };
}

async function main() {
  const outcomes = [];
  for (const [index, { needs = 'true', count }] of require('./proofs.json').entries()) {
    const applies = new Function('require', `return ${needs}`)(require);
    outcomes[index] = applies ? [] : null;
    for (let at = 0; applies && at < count; at++) {
      const folder = path.resolve(`src/${index}/${at}`);
      outcomes[index].push(await outcomeOf(folder).catch((error) => ({ error: error.stack })));
    }
  }
  fs.writeFileSync('outcomes.json', JSON.stringify(outcomes));
}

// The timer keeps the process alive for waits that do not, such as that of Atomics.waitAsync.
setInterval(() => {}, 60_000);
main().then(() => process.exit());
