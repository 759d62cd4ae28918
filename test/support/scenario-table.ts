// Declares one test for each scenario and runner. LOOPGUARD_E2E_TOPICS=rules,mocks narrows the table,
// and -stalls leaves a topic out.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { nodeMajor } from './evaluate';
import { runners, versionOf } from './project';
import { tagsFor } from './repeats';
import { pickFor } from './scenario';
import { checkScenario } from './scenario-check';
import { batchKey, prepareBatch } from './scenario-project';
import { mismatches, shouldFail } from './scenario-verdict';
import { variants } from './variants';

const variantName = process.env.LOOPGUARD_E2E_VARIANT;
const topicFilter = process.env.LOOPGUARD_E2E_TOPICS?.split(',') ?? [];
const isWanted = (topic) =>
  topicFilter.includes(topic) || topicFilter.every((name) => name.startsWith('-') && name !== `-${topic}`);

function variantOf(runner) {
  const variant = variants[runner][variantName ?? 'default'];
  if (variant) return variant;
  throw new Error(`${runner} has no variant "${variantName}". It has ${Object.keys(variants[runner])}`);
}

function applies(scenario, runner) {
  if (scenario.when === false || (scenario.matrixOnly && !process.env.LOOPGUARD_E2E_HOME)) return false;
  if (variantName && batchKey(scenario) !== '' && !scenario.everywhere) return false;
  if (scenario.runner === 'either') return pickFor(scenario.name, runners) === runner;
  return (scenario.runner ?? runner) === runner;
}

function scenariosFor(runner, topics) {
  const context = {
    runner,
    mock: runner === 'vitest' ? 'vi' : 'jest',
    version: parseFloat(versionOf(runner)),
    nodeMajor,
    traits: variantOf(runner).traits ?? {},
  };
  const scenarios = [];
  for (const [file, { default: table }] of Object.entries(topics)) {
    const topic = path.basename(file, '.ts');
    if (!table || !isWanted(topic)) continue;
    for (const scenario of typeof table === 'function' ? table(context) : table) {
      checkScenario(scenario);
      if (applies(scenario, runner)) scenarios.push({ ...scenario, topic });
    }
  }
  return scenarios;
}

/** A scenario that both runners have is a repeat under one of them, and repeats make batches of their own. */
function batchesOf(runner, byRunner) {
  const batches = new Map();
  for (const scenario of byRunner[runner]) {
    const having = runners.filter((each) => byRunner[each].some(({ name }) => name === scenario.name));
    const tags = scenario.tag ? [scenario.tag] : tagsFor(scenario.name, runner, having);
    const key = JSON.stringify([tags, batchKey(scenario)]);
    batches.set(key, [...(batches.get(key) ?? []), { ...scenario, tags }]);
  }
  return [...batches.values()];
}

/** `topics` is the result of an eager `import.meta.glob`. */
export function testScenarios(topics) {
  const known = Object.keys(topics).map((file) => path.basename(file, '.ts'));
  const unknown = topicFilter.find((name) => !known.includes(name.replace(/^-/, '')));
  if (unknown) throw new Error(`There is no topic "${unknown}". There are ${known.join(', ')}.`);

  const byRunner = Object.fromEntries(runners.map((runner) => [runner, scenariosFor(runner, topics)]));
  describe.each(runners)('%s', (runner) => {
    const batches = batchesOf(runner, byRunner);
    if (batches.length === 0) test.skip('has none of these scenarios');

    const started = new Map();
    const start = async (batch) => {
      const { project, run } = prepareBatch(runner, variantOf(runner), batch);
      return { project, run, result: await run() };
    };
    // The first of each batch runs it. The others come last, so that none holds a slot while it waits.
    const firsts = batches.map((batch) => [batch[0], batch]);
    const others = batches.flatMap((batch) => batch.slice(1).map((scenario) => [scenario, batch]));

    for (const [scenario, batch] of [...firsts, ...others]) {
      test.concurrent(`${scenario.topic}: ${scenario.name}`, { tags: scenario.tags }, async () => {
        if (!started.has(batch)) started.set(batch, start(batch));
        const made = await started.get(batch);
        const faults = mismatches(scenario, made.result);
        if (faults.length > 0) expect.fail(faults.join('\n\n'));
        if (scenario === batch[0]) {
          const { status, output } = made.result;
          expect(status, output).toBe(batch.some(shouldFail) ? 1 : 0);
          if (!scenario.stops) expect(output).not.toMatch(/Unhandled (Error|Rejection)/);
        }
        await scenario.check?.(made);
      });
    }
  });
}
