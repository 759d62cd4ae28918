import { expect, test } from 'vitest';
import { joinNodeFlags } from '../src/support/node-flags';

test.each([
  [['--debug_port=127.0.0.1:0'], '', '--debug-port=127.0.0.1:0'],
  [[], '--disable_sigusr1  --inspect_brk', '--disable-sigusr1 --inspect-brk'],
  [[], '"--inspect_wait" --debug"_"port 0', '--inspect-wait --debug-port 0'],
  [
    ['--env_file=my_env', '-r', './set_up.js'],
    '-r "./a \\"b_c"',
    '--env-file=my_env -r ./set_up.js -r ./a "b_c',
  ],
])('%j with NODE_OPTIONS=%s are read as Node reads them', (execArgv, options, flags) => {
  expect(joinNodeFlags(execArgv, options)).toBe(flags);
});
