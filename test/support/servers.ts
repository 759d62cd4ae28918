// Small servers, and scripts that drive them from another process, for the tests of `loopguard run`.
import fs from 'node:fs';
import { expect, vi } from 'vitest';
import { loopguard } from './commands.ts';

/** A server on node:http. `handlers` maps a path to the body of its function, which is named after it. */
export const serverWith = (handlers, before = '') => `const fs = require('node:fs');
${Object.entries(handlers)
  .map(([name, body]) => `function ${name}(req, res) { ${body} }`)
  .join('\n')}
${before}
const handlers = { ${Object.keys(handlers)} };
const server = require('node:http').createServer((req, res) => { handlers[req.url.slice(1)](req, res); res.end(); });
setTimeout(function main() {
  fs.readdirSync('.');
  server.listen(process.env.PORT ?? 0, '127.0.0.1', () => console.log('port ' + server.address().port + ' pid ' + process.pid));
});`;

export const READ = "fs.readFileSync('package.json');";

/** Starts a command, requests the paths from the server whose port it prints, and kills that server at once. */
export const DRIVER = `module.exports = async (command, paths) => {
  const child = require('node:child_process').spawn(command, { shell: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = require('node:events').once(child, 'exit');
  const [, port, pid] = await new Promise((resolve, reject) => {
    let text = '';
    child.stdout.on('data', (more) => { const found = /port (\\d+) pid (\\d+)\\s/.exec((text += more)); if (found) resolve(found); });
    ended.then(() => reject(new Error('ended: ' + text)));
  });
  let isAlive = true;
  for (const path of paths) {
    await new Promise((resolve) => require('node:http').get({ host: '127.0.0.1', port, path, agent: false }, resolve)
      .on('error', () => resolve((isAlive = false))));
  }
  if (isAlive) process.kill(Number(pid), 'SIGKILL');
  await ended;
};
if (require.main === module) module.exports(process.argv[2], process.argv.slice(3));`;

/** Runs a command under `run`. `sites` has a line such as `src/a.js:2 show fs.statSync GET /a 1/2` for each site. */
export async function runWatched(project, command, { flags = [], ...options } = {}) {
  fs.rmSync(project.at('run.json'), { force: true });
  const result = await loopguard(project, ['run', ...flags, '--json', 'run.json', '--', ...command], options);
  const report = fs.existsSync(project.at('run.json')) ? JSON.parse(project.read('run.json')) : undefined;
  return { ...result, report, sites: linesOf(report?.sites) };
}

export const linesOf = (sites = []) =>
  sites
    .filter(({ baselined }) => !baselined)
    .map(({ file, line, function: name, api, package: through, routes }) =>
      [
        file && `${file}:${line}`,
        name,
        api,
        through,
        ...routes.map((on) => `${on.route} ${on.requests}/${on.of}`),
      ]
        .filter(Boolean)
        .join(' '),
    )
    .sort();

/** Has the driver start a server with this command line, and request these paths. */
export const drive = (project, line, paths, options) =>
  runWatched(project, ['node', 'test/drive.cjs', line, ...paths], options);

/** A process that has ended keeps its id until its parent collects it, which in a container may be never. */
export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !fs.existsSync('/proc/self') || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Gives the groups of the pattern, once the process has printed it. */
export const printed = (result, pattern) =>
  vi.waitFor(
    () => {
      expect(result.output).toMatch(pattern);
      return pattern.exec(result.output).slice(1);
    },
    { timeout: 120_000 },
  );
