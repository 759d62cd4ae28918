// What is listed here has been released. It may grow, and never shrinks.
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject, packageDir } from '../support/project';

const EXPORTS = {
  loopguard: [
    'BlockingError',
    'allowBlocking',
    'asRequest',
    'configure',
    'defineConfig',
    'expectNoBlocking',
    'expectToScale',
    'markBlocking',
    'measureBlocking',
    'monitor',
  ],
  'loopguard/vitest/plugin': ['default', 'loopguard'],
  'loopguard/jest': ['default', 'withLoopguard'],
  'loopguard/jest/jsdom': ['default'],
  'loopguard/jest/reporter': ['default'],
  'loopguard/jest-preset': ['default', 'reporters', 'setupFiles', 'setupFilesAfterEnv', 'testEnvironment'],
  'loopguard/register': [],
};

test.each([
  ['main.mjs', 'await import(name)'],
  ['main.cjs', 'require(name)'],
])('%s gets exactly the public names', async (file, load) => {
  const script = `(async () => {
    const found = {};
    for (const name of ${JSON.stringify(Object.keys(EXPORTS))}) found[name] = Object.keys(${load}).sort();
    console.log(JSON.stringify(found));
  })();`;
  const { stdout, stderr } = await createProject({ [file]: script }).exec([file], {
    env: { LOOPGUARD: 'off' },
  });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(EXPORTS);
});

const consumer = `
  import { TestEnvironment } from 'jest-environment-node';
  import { allowBlocking, BlockingError, configure, defineConfig, expectNoBlocking } from 'loopguard';
  import { asRequest, expectToScale, markBlocking, measureBlocking, monitor } from 'loopguard';
  import type { Finding, InlineOptions, LagAlert, MarkOptions, Measurement, Mode, Monitor } from 'loopguard';
  import type { BlockOptions, Group, MonitorStats, Options, Rule, Severity, StackFrame } from 'loopguard';
  import { withLoopguard } from 'loopguard/jest';
  import { loopguard } from 'loopguard/vitest/plugin';

  const allow: Rule[] = ['src', { file: ['a'], function: 'b', package: 'c', api: 'd', reason: 'e' }];
  const inline: InlineOptions = { mode: 'warn' satisfies Mode, failOn: 'high' satisfies Severity, allow };
  const options: Options = defineConfig({ ...inline, onBlocking: ({ stack }) => stack satisfies StackFrame[] });
  configure({ ...options, onLag: (alert: LagAlert) => alert.lagMs });
  configure({ only: 'app', testFiles: ['support/**'], hangMs: 30_000 });
  configure({ allow: [{ route: 'GET /*', call: 'a()', underMs: 20 }] });
  expectNoBlocking(() => 1, { warmUp: true } satisfies BlockOptions);
  export const placeOf = ({ group, route }: Finding): [Group | undefined, string | undefined] => [group, route];

  export const scaled: Promise<'flat' | 'linear' | 'polynomial' | 'exponential'> =
    expectToScale(async (n) => [n], (list) => list.map(Math.abs), { upTo: 10 }).then(({ growth }) => growth);
  export const sync: number = expectNoBlocking(() => allowBlocking(() => 1), { stallMs: 50 });
  export const served: Promise<number> = asRequest('job', async () => 1);
  export const later: Promise<string> = expectNoBlocking(async () => 'a');
  export const measured: Promise<Measurement<number>> = measureBlocking(async () => 1);
  export const stats: MonitorStats = (monitor() satisfies Monitor).stats();
  export const findingsOf = (error: unknown): Finding[] => (error instanceof BlockingError ? error.findings : []);
  export const error: BlockingError = new BlockingError('a');

  const mark: MarkOptions<[width: number]> = { when: (width) => width > 1 };
  export const undo: () => void = markBlocking({ resize: (width: number) => width }, 'resize', mark);
  export class Mine extends withLoopguard(TestEnvironment) {
    title = this.global.process.title;
  }
  export const name: string = loopguard(inline).name;

  // @ts-expect-error
  defineConfig({ mode: 'loud' });
  // @ts-expect-error
  defineConfig({ only: 'request' });
  // @ts-expect-error
  defineConfig({ warmUp: true });
  // @ts-expect-error
  loopguard({ onBlocking() {} });
  // @ts-expect-error
  markBlocking({}, 'absent');
`;

test('an ES module and a CommonJS consumer type-check', async () => {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    noEmit: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const project = createProject({
    'a.mts': consumer,
    'b.cts': consumer,
    'tsconfig.json': { compilerOptions },
  });
  const result = await project.exec([path.join(packageDir('typescript'), 'bin/tsc')]);
  expect(result).toMatchObject({ output: '', status: 0 });
});
