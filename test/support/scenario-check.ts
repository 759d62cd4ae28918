// A misspelt key would leave out a set-up or an assertion, and its scenario would still pass.
import type { Expected, ExpectedTest, Scenario, Wording } from './scenario';

const WORDING: (keyof Wording)[] = ['has', 'lacks'];
const EXPECTED: (keyof Expected)[] = [...WORDING, 'api', 'at', 'function'];
const TEST: (keyof ExpectedTest)[] = [...EXPECTED, 'status', 'body'];
/** Scenarios that agree in these can share one runner process. */
export const SET_UP: (keyof Scenario)[] = ['options', 'inline', 'bare', 'config', 'args', 'env', 'cwd'];
const SCENARIO: (keyof Scenario)[] = [
  ...(['name', 'when', 'runner', 'files', 'links', 'source', 'tests', 'fileFails'] as const),
  ...SET_UP,
  ...(['alone', 'output', 'stops', 'check', 'everywhere', 'matrixOnly', 'tag'] as const),
];
const RUNNERS = ['vitest', 'jest', 'either'];
const STATUSES = ['passed', 'failed', 'skipped'];

/** Throws unless the scenario keeps to the format of scenario.ts. */
export function checkScenario(scenario: Scenario): void {
  function fail(fault: string): never {
    throw new Error(`The scenario "${scenario.name}" ${fault}`);
  }
  function checkKeys(value: object | undefined, known: string[], where: string): void {
    const unknown = Object.keys(value ?? {}).find((key) => !known.includes(key));
    if (unknown) fail(`has the unknown key "${unknown}"${where}. There are ${known.join(', ')}.`);
  }

  checkKeys(scenario, SCENARIO, '');
  if (scenario.runner !== undefined && !RUNNERS.includes(scenario.runner))
    fail(`has the unknown runner "${scenario.runner}". There are ${RUNNERS.join(', ')}.`);
  checkKeys(scenario.output, WORDING, ' in output');
  checkKeys(scenario.stops, WORDING, ' in stops');
  checkKeys(scenario.fileFails, EXPECTED, ' in fileFails');
  for (const [title, expected] of Object.entries(scenario.tests ?? {})) {
    checkKeys(expected, TEST, ` in the test "${title}"`);
    if (!STATUSES.includes(expected.status))
      fail(`has the unknown status "${expected.status}" in the test "${title}".`);
    if (expected.function !== undefined && expected.at === undefined)
      fail(`has "function" without "at" in the test "${title}", so nothing would check it.`);
  }
}
