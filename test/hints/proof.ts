// A proof shows that a hint can be followed to the letter: the blocking code gets exactly that hint, and each fix that
// the hint names gives the same result and no finding.
import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { createProject } from '../support/project';

/** A CommonJS module. It has Node's usual modules, `inWorker`, and `at(name)` for paths in a folder of its own. */
export interface Code {
  /** More top-level code, after the proof's own. */
  top?: string;
  /** An expression that is evaluated under the guard, and may await. */
  run: string;
  /** It runs with the allow rule that the hint itself gives, or with this one. */
  allow?: true | object;
}

export interface Proof {
  api: string;
  /** Tells proofs of one API apart. */
  title?: string;
  /** The whole hint, so that a hint cannot change without its proof. `@here` is the line that ends in `// @here`. */
  hint: string;
  /** Top-level code that the blocking code and its fixes share. */
  top?: string;
  blocking: string | Code;
  fixes: Record<string, string | Code>;
  /** A function that picks what must be the same from a result. The folder's contents must be the same too. */
  pick?: string;
  /** An expression that is false where this Node lacks the function. */
  needs?: string;
}

const PRELUDE = `
  const [fs, path, util, zlib, v8] = ['fs', 'path', 'util', 'zlib', 'v8'].map((name) => require('node:' + name));
  const [crypto, child_process] = [require('node:crypto'), require('node:child_process')];
  const at = (name = '') => path.join(__dirname, 'data', name);
  /** The function takes nothing along from its surroundings but its argument. */
  const inWorker = (fn, workerData) => new Promise((resolve, reject) => {
    const code = 'const { parentPort, workerData } = require("node:worker_threads");' +
      'Promise.resolve((' + fn + ')(workerData)).then((value) => parentPort.postMessage(value));';
    new (require('node:worker_threads').Worker)(code, { eval: true, workerData }).on('message', resolve).on('error', reject);
  });`;

/** The fix "do this once at start-up". */
export const atStartUp = (blocking: string): Code => ({ top: `const early = ${blocking};`, run: 'early' });

function filesOf({ top = '', pick = '(value) => value', hint }: Proof, code: Code, folder: string) {
  const allow = code.allow === true ? /\{ [^{}]*underMs[^{}]*\}/.exec(hint)![0] : JSON.stringify(code.allow);
  return {
    [`${folder}/data/a.txt`]: 'some text',
    [`${folder}/code.cjs`]: `${PRELUDE}\n${top}\n${code.top ?? ''}
      exports.allow = [${allow ?? ''}];
      exports.pick = ${pick};
      exports.run = async function run() {
        return (${code.run});
      };`,
  };
}

/** Declares a test for each proof. They share one process. `files` are further files of its project. */
export function testProofs(proofs: Proof[], files = {}): void {
  const codesOf = ({ blocking, fixes }: Proof) =>
    [blocking, ...Object.values(fixes)].map((code) => (typeof code === 'string' ? { run: code } : code));
  let project, outcomes;

  beforeAll(async () => {
    project = createProject({
      ...files,
      'run-proofs.cjs': fs.readFileSync(new URL('run-proofs.cjs', import.meta.url)),
      'proofs.json': proofs.map((proof) => ({ needs: proof.needs, count: codesOf(proof).length })),
    });
    for (const [index, proof] of proofs.entries())
      codesOf(proof).forEach((code, at) => project.write(filesOf(proof, code, `src/${index}/${at}`)));
    const { status, output } = await project.exec(['--no-warnings', 'run-proofs.cjs']);
    expect(status, output).toBe(0);
    outcomes = JSON.parse(project.read('outcomes.json'));
  });

  for (const [index, { api, title = '', hint, fixes }] of proofs.entries()) {
    test(`${api} ${title}`.trim(), ({ skip }) => {
      if (!outcomes[index]) skip('this Node lacks the function');
      const [blocking, ...fixed] = outcomes[index];
      const file = `src/${index}/0/code.cjs`;
      const line =
        project
          .read(file)
          .split('\n')
          .findIndex((text) => text.endsWith('// @here')) + 1;
      expect(blocking.error).toBeUndefined();
      expect(blocking.findings).toContainEqual({ api, hint: hint.replace('@here', `${file}:${line}`) });
      expect(fixed.length).toBeGreaterThan(0);
      for (const [at, name] of Object.keys(fixes).entries())
        expect(fixed[at], name).toEqual({ ...blocking, findings: [] });
    });
  }
}
