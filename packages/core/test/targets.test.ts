import { expect, test } from 'vitest';
import { pathOf, programOf } from '../src/catalogue/targets';
import { shownTarget } from '../src/finding/target';

test.each([
  ['git log --format=hunter2', 'git'],
  ['/usr/bin/psql -c hunter2', 'psql'],
  ['PGPASSWORD=hunter2 psql', 'psql'],
  ['TOKEN="a hunter2" B=\'c d\' curl x', 'curl'],
  ['"C:\\Program Files\\app.exe" hunter2', 'app.exe'],
  ['TOKEN=$(echo hunter2) curl', undefined],
  ['TOKEN=a\\ hunter2 curl', undefined],
  ['TOKEN=hunter2', undefined],
  ['"/bin/mysql -pHunter2"', undefined],
])('of %s a message shows %s', (command, expected) => expect(programOf([command])).toBe(expected));

test.each([
  ['views/home.ejs', 'views/home.ejs'],
  [new URL('file:///app/a.txt'), '/app/a.txt'],
  [3, undefined],
  [Buffer.from('hunter2'), undefined],
  ['-----BEGIN PRIVATE KEY----- hunter2', undefined],
  ['postgres://me:hunter2@db/app', undefined],
  ['{"password":"hunter2"}', undefined],
  ['sk_live_4eC39HqLyjWDarjtT1zdp7dc', undefined],
  ['hunter2', undefined],
  ['Server=db;User Id=me;Password=hunter2', undefined],
  ['https://bucket.example/a.png?X-Amz-Signature=abc', undefined],
  ['wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY', undefined],
  ['/project/sk_live_4eC39HqLyjWDarjtT1zdp7dc', undefined],
  ['/project/config/app.json', 'config/app.json'],
  ['/bin/mysql -pHunter2', undefined],
  ['true -P Tr0ub4dor backup.zip', undefined],
  ['correct.horse', undefined],
  ['./data', './data'],
  ['packages', 'packages'],
])('of the path %s a message shows %s', (value, expected) => {
  const given = pathOf([value]);
  expect(given && shownTarget({ target: pathOf }, given, '/project')).toBe(expected);
});
