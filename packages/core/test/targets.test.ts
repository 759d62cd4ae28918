import { expect, test } from 'vitest';
import { pathOf, programOf } from '../src/catalogue/targets';

test.each([
  ['git log --format=hunter2', 'git'],
  ['/usr/bin/psql -c hunter2', 'psql'],
  ['PGPASSWORD=hunter2 psql', 'psql'],
  ['TOKEN="a hunter2" B=\'c d\' curl x', 'curl'],
  ['"C:\\Program Files\\app.exe" hunter2', 'app.exe'],
  ['TOKEN=$(echo hunter2) curl', undefined],
  ['TOKEN=a\\ hunter2 curl', undefined],
  ['TOKEN=hunter2', undefined],
])('of %s a message shows %s', (command, expected) => expect(programOf([command])).toBe(expected));

test.each([
  ['views/home.ejs', 'views/home.ejs'],
  [new URL('file:///app/a.txt'), '/app/a.txt'],
  [3, undefined],
  [Buffer.from('hunter2'), undefined],
  ['-----BEGIN PRIVATE KEY----- hunter2', undefined],
  ['postgres://me:hunter2@db/app', undefined],
  ['{"password":"hunter2"}', undefined],
])('of the path %s a message shows %s', (value, expected) => expect(pathOf([value])).toBe(expected));
