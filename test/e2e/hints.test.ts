import { describe, expect, test } from 'vitest';
import { LATE_LOAD } from '../../packages/core/src/catalogue/advisories';
import { AWAITED_BCRYPTJS, IN_DEPENDENCIES, PACKAGES, PASSWORDS } from '../hints/dependencies';
import { HEAP } from '../hints/node-others';
import { testProofs } from '../hints/proof';
import { SHAPES, SLOW_PACKAGE, STALLS } from '../hints/stalls';
import { loopguard, plainConfig } from '../support/commands';
import { createProject } from '../support/project';
import { LONG } from '../support/repeats';

describe('libraries', () => testProofs([...IN_DEPENDENCIES, ...PASSWORDS, AWAITED_BCRYPTJS], PACKAGES));
describe('stalls', () => testProofs([...STALLS, ...SHAPES], SLOW_PACKAGE));
describe('the heap', LONG, () => testProofs(HEAP));

test('a module that is loaded at start-up is no late load', async () => {
  const slow = `const used = () => process.cpuUsage().user / 1000;
    for (const end = used() + 250; used() < end; ) for (let n = 0; n < 1e5; n++) exports.sum = Math.sqrt(n) % 3;`;
  const project = createProject({
    ...plainConfig.vitest,
    'src/late.js': slow,
    'src/early.js': slow,
    'src/server.js': `const early = require('./early.js');
      module.exports = require('express')()
        .get('/late', (request, response) => response.json(require('./late.js')))
        .get('/early', (request, response) => response.json(early));`,
    'a.test.js': `const request = require('supertest')(require('./src/server.js'));
      test('both', async () => {
        expect((await request.get('/early')).body).toEqual((await request.get('/late')).body);
      }, 90_000);`,
  });
  const { status, output } = await loopguard(project, ['scan', '--runner', 'vitest', '--json', 'run.json']);
  const loads = JSON.parse(project.read('run.json')).advisories.filter(
    ({ file }) => file === 'src/server.js',
  );
  expect(loads).toMatchObject([{ api: 'require', line: 3, hint: LATE_LOAD.hint }]);
  expect(LATE_LOAD.hint).toMatch(/^load the module at start-up: /);
  expect(status, output).toBe(0);
});
