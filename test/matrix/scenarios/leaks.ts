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
    // With no socket, since Node's own pool of HTTP parsers keeps a sandbox.
    'nor after a request': passes(`
      const req = Object.assign(new http.IncomingMessage(), { method: 'GET', url: '/', httpVersion: '1.1', look });
      http.createServer((_, res) => res.emit('finish')).emit('request', req, new http.ServerResponse(req));
    `),
  },
  ...setUp,
});

export default [
  leakFree('the preset'),
  leakFree('stallMs and hangMs', { options: { stallMs: 5000, hangMs: 30_000 } }),
  leakFree('the setup file', { bare: true, config: { setupFilesAfterEnv: ['loopguard/jest/setup'] } }),
];
