// The format of the end-to-end table. A topic file's default export is a Scenario[], or a function from a
// Context to one. A new key also goes in scenario-check.ts.
import { createHash } from 'node:crypto';

/** Text that must or must not appear. `@name` inside a string stands for the `path:line` of that marker. */
export interface Wording {
  has?: (string | RegExp)[];
  lacks?: (string | RegExp)[];
}

export interface Expected extends Wording {
  /** The message is a BlockingError that names these. */
  api?: string | string[];
  /** The message names the `path:line` that carries the comment `// @name`, in any file of the scenario. */
  at?: string | string[];
  /** The name printed beside `at`. */
  function?: string;
}

export interface ExpectedTest extends Expected {
  status: 'passed' | 'failed' | 'skipped';
  /** Becomes `test(title, async () => { body })`. Without it, `source` or `files` declare the test. */
  body?: string;
}

export interface Context {
  runner: 'vitest' | 'jest';
  /** The name of the runner's mocking object. */
  mock: 'vi' | 'jest';
  /** The runner's major and minor version, such as 29.7. */
  version: number;
  nodeMajor: number;
  /** What the variant of this run is like, see variants.ts. */
  traits: Partial<Record<'dom' | 'downlevelled' | 'nativeEsm' | 'noPlugin' | 'thread' | 'vm', boolean>>;
}

/** On Node 20, Vitest's vm pools cannot. */
export const canLoadExpress = ({ nodeMajor, traits }: Context): boolean => !(traits.vm && nodeMajor < 22);

export interface Scenario {
  name: string;
  /** Whether it applies. Default true. */
  when?: boolean;
  /** Only under this runner; or, with 'either', under one of them when both are present. */
  runner?: 'vitest' | 'jest' | 'either';
  /** Text, bytes or JSON by path. Scenarios of one batch may share a path only with the same contents. */
  files?: Record<string, unknown>;
  /** Symbolic links, from their path to their target. */
  links?: Record<string, string>;
  /** The start of the scenario's test file, `test/<name>.test.ts`. The runner's globals are on. */
  source?: string;
  /** Every test of the scenario, by title. */
  tests?: Record<string, ExpectedTest>;
  /** The test file fails apart from its tests. */
  fileFails?: Expected;

  // Scenarios that agree in these share one runner process.
  /** Written to loopguard.config.json. */
  options?: object;
  /** Given to the plugin, or put in `testEnvironmentOptions.loopguard`. */
  inline?: object;
  /** Leaves out the plugin or preset. */
  bare?: boolean;
  /** Added to Vitest's `test` config, or to Jest's config. */
  config?: object;
  args?: string[];
  env?: Record<string, string>;
  /** Where the runner's config lies and the runner starts. Default the project's folder. */
  cwd?: string;

  // Each of these, and a loopguard config among `files`, gives the scenario a process of its own.
  alone?: boolean;
  /** What the run prints. */
  output?: Wording;
  /** The run fails with this output, and no test passes. */
  stops?: Wording;
  /** Further assertions. `run()` runs the project again. */
  check?: (made: { project; result; run }) => unknown;

  /** The matrix's variants run the scenarios that need no set-up of their own, and those marked here. */
  everywhere?: boolean;
  /** Left out of `npm test`, to keep that short. */
  matrixOnly?: boolean;
  /** Leaves it to `npm run test:rest`: it takes long, or repeats another scenario under a different set-up. */
  tag?: 'long' | 'repeat';
}

export const passes = (body?: string): ExpectedTest => ({ status: 'passed', body });
export const skipped = (body?: string): ExpectedTest => ({ status: 'skipped', body });

/** `fails(body, expected)`, or `fails(expected)` for a test that the source declares. */
export const fails = (body: string | Expected, expected?: Expected): ExpectedTest =>
  typeof body === 'string' ? { status: 'failed', body, ...expected } : { status: 'failed', ...body };

/** The runner or set-up of a test that needs only one. Its name decides, so adding or moving others changes nothing. */
export function pickFor(name: string, choices: string[]): string {
  return choices.toSorted()[createHash('sha256').update(name).digest()[0] % choices.length];
}
