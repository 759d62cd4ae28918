import { expect, test } from 'vitest';
import { cmdArguments } from '../src/run/windows-command';

test.each([
  ['--grep', '--grep'],
  ['', '^^^"^^^"'],
  ['a b', '^^^"a^^^ b^^^"'],
  ['x&calc', '^^^"x^^^&calc^^^"'],
  ['%PATH%', '^^^"^^^%PATH^^^%^^^"'],
  ['say "hi"', '^^^"say^^^ \\^^^"hi\\^^^"^^^"'],
  ['C:\\a b\\', '^^^"C:\\a^^^ b\\\\^^^"'],
])('%j reaches a batch file as one word, with nothing left for cmd.exe to act on', (word, spelt) => {
  expect(cmdArguments('C:\\my tools\\npm.cmd', [word]).at(-1)).toBe(`"C:\\my^ tools\\npm.cmd ${spelt}"`);
});
