import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject } from '../support/project';
import { LONG } from '../support/repeats';

test(
  'the demo scans a server, then shows tests failing, and passing once the server is fixed',
  LONG,
  async () => {
    const demo = path.resolve(import.meta.dirname, '../../scripts/demo.js');
    const { status, stdout, output } = await createProject().exec([demo]);
    const scan = stdout.slice(0, stdout.indexOf('\n2. '));
    const [requests, others] = scan.split('Outside requests');

    expect(requests).toMatch(
      /[12]\. POST \/login +\d+ ms each +2 of 2 requests\n +bcryptjs\.compareSync +src\/accounts\.js/,
    );
    expect(requests).toMatch(/[12]\. GET \/products\/suggest .*\n +stall .*src\/products\.js.*advisory/);
    expect(requests).toMatch(
      /GET \/products\/:id .* 3 of 3 requests\n +fs\.readFileSync\('content\/products\.json'\)/,
    );
    expect(requests).toMatch(
      /GET \/terms .* first request only \(1 of 3\)\n.*\n +fix +do this once at start-up/,
    );
    expect(requests).toMatch(/through ejs[^]*view cache/);
    expect(others).toMatch(/zlib\.gzipSync[^]*1 site in test code is not shown/);
    expect(scan).not.toContain('test/fixtures');

    expect(stdout).toContain('"stallMs": 100');
    expect(output).toMatch(
      /BlockingError[^]*src\/accounts\.js:7:\d+ +logIn[^]*use await bcrypt\.compare from/,
    );
    expect(output).toMatch(/BlockingError[^]*src\/products\.js:6:\d+ +showProduct[^]*Tests +2 passed/);
    expect(scan).toMatch(
      /no test reached[^]*execSync +src\/orders\.js:8[^]*nested-search +src\/orders\.js:4/,
    );
    expect(output).toMatch(/is quadratic[^]*src\/orders\.js:4:\d+ +withCustomers[^]*Tests +1 passed/);
    expect(status).toBe(0);
  },
);
