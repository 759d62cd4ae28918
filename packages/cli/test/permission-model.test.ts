import { expect, test } from 'vitest';
import { usesPermissionModel } from '../src/run/permission-model';

test.each([
  ['node --permission server.js', true],
  ['/usr/bin/node --import tsx --experimental-permission server.js', true],
  ['"C:\\Program Files\\node.exe" --permission server.js', true],
  ['sh -c NODE_OPTIONS=--permission node server.js', true],
  ['node server.js --permission admin', false],
  ['npm test -- --permission', false],
  ['node --no-warnings server.js --permission-file a.json', false],
])('%s uses the permission model: %s', (commandLine, expected) => {
  expect(usesPermissionModel(commandLine, {})).toBe(expected);
});

test('so does a process that has the flag in its environment', () => {
  expect(usesPermissionModel('node server.js', { NODE_OPTIONS: '--no-warnings --permission' })).toBe(true);
});
