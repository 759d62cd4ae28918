import { expect, test } from 'vitest';
import { planInvocation } from '../src/collect/invocation';
import { readTestScript } from '../src/project/test-script';

const read = (scripts) => readTestScript({ dir: '.', manifest: { scripts } }, 'jest', { OUTER: '--outer' });
const plain = { env: {}, nodeArgs: [], args: [] };

test.each([
  ['jest', {}],
  ['tsc && npx jest -c "my config.js" > log.txt 2>&1', { args: ['-c', 'my config.js'] }],
  [`cross-env TZ=UTC A="$OUTER b" B='$OUTER' jest`, { env: { TZ: 'UTC', A: '--outer b', B: '$OUTER' } }],
  [
    'node --experimental-vm-modules node_modules/jest/bin/jest.js -i',
    { nodeArgs: ['--experimental-vm-modules'], args: ['-i'] },
  ],
  ['A=1 npm run unit -- --ci', { env: { A: '1', B: '2' }, args: ['src', '--ci'] }],
  ['yarn unit --ci', { env: { B: '2' }, args: ['src', '--ci'] }],
  ['dotenv -e .env -- jest', { caveat: expect.stringContaining('through dotenv') }],
  ['jest $(cat list)', { partial: true, caveat: expect.stringContaining('needs a shell') }],
  ['jest a && jest b', { args: ['a'], partial: true, caveat: expect.stringContaining('more than once') }],
])('reads the script %s', (script, expected) => {
  expect(read({ test: script, unit: 'B=2 jest src' })).toEqual({ ...plain, ...expected });
});

test.each(['vitest run', 'eslint jest.config.js', 'npm run test', 'echo "no jest here"', 'rm -rf jest'])(
  'finds no Jest in %s',
  (script) => expect(read({ test: script })).toBeUndefined(),
);

test.each([
  ['run --pool forks --dir src', '--pool=threads a.test.js', '--dir src --pool=threads a.test.js'],
  ['watch --config a.js src', '-c b.js', '-c b.js'],
  ['--watch --coverage', '-u true a.test.js', 'a.test.js'],
  ['--globals', 'run a.test.js', '--globals a.test.js'],
])("joins the script's %s with the user's %s", (script, user, expected) => {
  const { args } = planInvocation('vitest', { ...plain, args: script.split(' ') }, user.split(' '));
  expect(args.join(' ')).toBe(expected);
});
