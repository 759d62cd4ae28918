// The files that may be the application's source: no build output, and nothing that Git ignores.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { compareText, relativePath } from '../model/paths';
import { BUILT, projectFiles } from '../baseline/evidence/project-files';

const CODE = /\.([cm]?[jt]s|[jt]sx)$/;
const NOT_WRITTEN_HERE =
  /\.(d\.[cm]?ts|min\.js)$|(^|\/)(node_modules|vendor|\.(?!server\/)[^/]+)\/|^coverage\//;
const MAX_LISTING_BYTES = 256 * 2 ** 20;

function git(folder: string, args: string[]): string | undefined {
  const { status, stdout } = spawnSync('git', args, {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: MAX_LISTING_BYTES,
  });
  return status === 0 ? stdout : undefined;
}

function listedByGit(folder: string, options: string[] = []): string[] | undefined {
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--exclude=node_modules'];
  const files = git(folder, [...options, ...list])
    ?.split('\0')
    .filter(Boolean);
  return files?.length ? files : undefined;
}

/** For a folder that is in no repository, or that its repository ignores: its own .gitignore files still tell. */
function listedByEmptyRepository(folder: string): string[] | undefined {
  const empty = fs.mkdtempSync(path.join(os.tmpdir(), 'loopguard-git-'));
  try {
    const options = [`--git-dir=${empty}`, `--work-tree=${folder}`];
    git(folder, [...options, 'init', '--quiet']);
    return listedByGit(folder, options);
  } finally {
    fs.rmSync(empty, { recursive: true, force: true });
  }
}

/** Under `src`, a folder named `build` or `out` is source too. */
const isBuilt = (file: string) => BUILT.test(file.replace(/(^|\/)src\/.*?(?=_*generated_*\/|$)/, '$1'));

/** Git still lists a tracked file that has been deleted. A link's target is read under its own name. */
const isPlainFile = (file: string) => fs.existsSync(file) && fs.lstatSync(file).isFile();

/** Absolute, in a fixed order. Test code is among them. */
export function applicationFiles(folder: string): string[] {
  const files =
    listedByGit(folder) ??
    listedByEmptyRepository(folder) ??
    (projectFiles(folder) ?? []).map((file) => relativePath(folder, file));
  return [...new Set(files)]
    .filter((file) => CODE.test(file) && !NOT_WRITTEN_HERE.test(file) && !isBuilt(file))
    .sort(compareText)
    .map((file) => path.join(folder, file))
    .filter(isPlainFile);
}

const MAX_MEAN_LINE_LENGTH = 300;

/** A compiler's or a minifier's output, in a folder with any name. */
export function looksBuilt(text: string): boolean {
  const isMinified =
    text.length > 10 * MAX_MEAN_LINE_LENGTH && text.length > MAX_MEAN_LINE_LENGTH * text.split('\n').length;
  return isMinified || /^\/\/# sourceMappingURL=|^Object\.defineProperty\(exports, "__esModule"/m.test(text);
}
