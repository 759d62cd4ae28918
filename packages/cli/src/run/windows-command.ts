// On Windows, `npm` is the batch file npm.cmd, which only cmd.exe can run.
import fs from 'node:fs';
import path from 'node:path';
import { keyIn } from '../inject/follow-children';

const SPECIAL_TO_CMD = /[()[\]%!^"`<>&|;, *?]/g;

const withCarets = (text: string) => text.replace(SPECIAL_TO_CMD, '^$&');

/** As a program's runtime reads it: backslashes are doubled only before a quote. */
const quoted = (word: string) =>
  `"${word.replace(/(\\*)("|$)/g, (_, run: string, end: string) => run + run + (end && '\\"'))}"`;

/** The arguments for cmd.exe. A batch file hands its words on with `%*`, so they are read twice. */
export const cmdArguments = (file: string, args: string[]): string[] => [
  '/d',
  '/s',
  '/c',
  `"${[withCarets(file), ...args.map((arg) => (/^[\w./:@\\-]+$/.test(arg) ? arg : withCarets(withCarets(quoted(arg)))))].join(' ')}"`,
];

/** The batch file that cmd.exe would run for this name, if it would run one. */
export function findBatchFile(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const listIn = (variable: string, otherwise = '') => (env[keyIn(env, variable)] ?? otherwise).split(';');
  const folders = /[\\/]/.test(name) ? ['.'] : ['.', ...listIn('PATH')];
  const endings = [...(path.extname(name) ? [''] : []), ...listIn('PATHEXT', '.COM;.EXE;.BAT;.CMD')];
  const found = folders
    .flatMap((folder) => endings.map((ending) => path.resolve(folder.replaceAll('"', ''), name + ending)))
    .find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
  return found && /\.(bat|cmd)$/i.test(found) ? found : undefined;
}
