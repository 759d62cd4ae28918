// Runs in place of Vitest's program, in its process and with its arguments.
// Vitest's command line cannot add a plugin, so this starts it the way that command line does.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, slashed, UsageError } from '@loopguard/core';
import type { Plugin } from 'vitest/config';
import type * as VitestNode from 'vitest/node';
import { sendEvent, sendFailure } from './events';

const runner = 'vitest';

const observer: VitestNode.Reporter = {
  onInit({ config, snapshot }) {
    // Vitest 3 has no option for this: it takes `update: 'none'` for "update all".
    config.snapshotOptions.updateSnapshot = snapshot.options.updateSnapshot = 'none';
  },
  onTestRunStart: (specifications) => sendEvent({ type: 'start', files: specifications.length }),
  onTestModuleEnd: () => sendEvent({ type: 'file' }),
  onTestRunEnd(modules, unhandledErrors) {
    for (const module of modules) {
      const file = module.moduleId;
      for (const suite of [module, ...module.children.allSuites()]) {
        for (const error of suite.errors()) sendFailure({ runner, file, message: messageOf(error) });
      }
      for (const test of module.children.allTests('failed')) {
        sendFailure({ runner, file, test: test.fullName, message: messageOf(test.result().errors?.[0]) });
      }
    }
    for (const error of unhandledErrors) sendFailure({ runner, message: messageOf(error) });
  },
};

/** The project's reporters may write files. This runs before the plugin adds its own. */
const replaceReporters: Plugin = {
  name: 'loopguard:collect',
  enforce: 'post',
  config(config) {
    // A returned list would be added to the project's.
    (config.test ??= {}).reporters = ['default', observer];
  },
};

function optionsFor(filter: string[], { exclude, ...options }: VitestNode.CliOptions) {
  return {
    ...options,
    ...(exclude && { cliExclude: [exclude].flat() }),
    ...(filter.some((pattern) => pattern.includes(':')) && { includeTaskLocation: true }),
    run: true,
    watch: false,
    ui: false,
    update: false,
    cache: false as const,
    fsModuleCache: false,
    coverage: { enabled: false },
    reporter: [],
  };
}

/** `parseCLI` lets any option pass, and only the help text lists the valid ones. */
function checkOptions(bin: string, args: string[]): void {
  const nameOf = (option: string) => option.replace(/^--(no-)?|-|[.=].*/g, '').toLowerCase();
  const given = args.filter((arg) => /^--\w/.test(arg));
  if (given.length === 0) return;
  const help = execFileSync(process.execPath, [bin, '--help', '--expand-help'], { encoding: 'utf8' });
  const known = new Set(help.match(/--\w[\w-]*/g)?.map(nameOf));
  const unknown = given.find((option) => !known.has(nameOf(option)));
  if (unknown) throw new UsageError(`Vitest has no option ${unknown.split('=')[0]}.`);
}

const args = process.argv.slice(2);
const command = args[0] === 'related' ? args : ['run', ...args];
process.argv.splice(2, Infinity, ...command);
const bin = fs.realpathSync(process.argv[1]!);

try {
  checkOptions(bin, args);
  const entry = createRequire(bin).resolve('vitest/node');
  const { parseCLI, startVitest } = (await import(pathToFileURL(entry).href)) as typeof VitestNode;
  const { loopguard } = (await import(new URL('vitest-plugin.js', import.meta.url).href)) as {
    loopguard: () => Plugin;
  };
  const { filter, options } = parseCLI(['vitest', ...command]);
  const filters = filter.map((pattern) => path.posix.normalize(slashed(pattern)));
  const vitest = await startVitest('test', filters, optionsFor(filter, options), {
    plugins: [replaceReporters, loopguard()],
  });
  await vitest.exit();
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
