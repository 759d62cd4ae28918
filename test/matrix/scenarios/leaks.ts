import { importLook, look } from '../../e2e/scenarios/shared';
import { passes } from '../../support/scenario';

const leakFree = (name, setUp) => ({
  name: `--detectLeaks with ${name}`,
  runner: 'jest',
  args: ['--detectLeaks'],
  files: look,
  source: `
    import http from 'node:http';
    import { allowBlocking, configure, expectNoBlocking, markBlocking } from 'loopguard';
    ${importLook}

    const device = { send() {} };
    markBlocking(device, 'send', { when: () => true });
    configure({ failOn: 'high', onBlocking() {}, context: () => ({}) });
  `,
  tests: {
    'finds none': passes(`
      look();
      device.send();
      await allowBlocking(async () => look());
      expect(() => expectNoBlocking(look)).toThrow('fs.statSync');
    `),
    'nor after a request': passes(`
      const server = http.createServer((req, res) => res.end()).listen(0, '127.0.0.1');
      await new Promise((resolve) => server.once('listening', resolve));
      const options = { host: '127.0.0.1', port: server.address().port, agent: false };
      await new Promise((resolve) => http.get(options, (res) => res.resume().once('end', resolve)));
      await new Promise((resolve) => server.close(resolve));
    `),
  },
  ...setUp,
});

export default [
  leakFree('the preset'),
  leakFree('stallMs and hangMs', { options: { stallMs: 5000, hangMs: 30_000 } }),
  leakFree('the setup file', { bare: true, config: { setupFilesAfterEnv: ['loopguard/jest/setup'] } }),
];
