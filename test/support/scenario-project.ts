// Turns scenarios into the files of a project and the command that runs it.
import fs from 'node:fs';
import path from 'node:path';
import { createProject } from './project';
import { SET_UP } from './scenario-check';
import { base } from './variants';

const CONFIG_FILE = /(^|\/)((loopguard|vitest|jest)\.config\.\w+|loopguard-baseline\.json)$|^package\.json$/;

function dedent(text) {
  if (typeof text !== 'string' || !text.startsWith('\n')) return text;
  const indent = /^\n( *)/.exec(text)[1];
  return text.replaceAll(`\n${indent}`, '\n').trim() + '\n';
}

/** The scenario's files, with the test file that `source` and the bodies of `tests` make. */
export function filesOf({ name, files = {}, source, tests = {}, cwd = '.' }) {
  const all = Object.fromEntries(Object.entries(files).map(([file, text]) => [file, dedent(text)]));
  const bodies = Object.entries(tests)
    .filter(([, { body }]) => body !== undefined)
    .map(([title, { body }]) => `test(${JSON.stringify(title)}, async () => {\n${dedent(body)}\n});\n`);
  if (source !== undefined || bodies.length > 0) {
    const slug = name.toLowerCase().replace(/[^a-z0-9]+/g, '-');
    all[path.posix.join(cwd, `test/${slug}.test.ts`)] = [dedent(source ?? ''), ...bodies].join('\n');
  }
  return all;
}

/** Scenarios with the same key can share a project. The key of those with no set-up of their own is ''. */
export function batchKey(scenario) {
  const { alone, output, stops, check, files = {} } = scenario;
  const ownConfig = Object.keys(files).some((file) => CONFIG_FILE.test(file));
  if (alone || output || stops || check || ownConfig) return scenario.name;
  const setUp = SET_UP.filter((key) => scenario[key]).map((key) => [key, scenario[key]]);
  return setUp.length > 0 ? JSON.stringify(setUp) : '';
}

function runnerConfig(runner, { bare, inline, config }) {
  if (runner === 'jest') {
    const options = inline && { testEnvironmentOptions: { loopguard: inline } };
    return { 'jest.config.json': { ...(!bare && { preset: 'loopguard' }), ...options, ...config } };
  }
  const plugin = bare ? '' : `loopguard(${JSON.stringify(inline) ?? ''})`;
  return {
    'vitest.config.mjs': [
      bare ? '' : "import loopguard from 'loopguard/vitest/plugin';",
      `export default { plugins: [${plugin}], test: ${JSON.stringify(config)} };`,
    ].join('\n'),
  };
}

function mergeFiles(scenarios) {
  const merged = {};
  for (const scenario of scenarios) {
    for (const [file, contents] of Object.entries(filesOf(scenario))) {
      if (file in merged && JSON.stringify(merged[file]) !== JSON.stringify(contents)) {
        throw new Error(`"${scenario.name}" and another scenario of its batch both write ${file}`);
      }
      merged[file] = contents;
    }
  }
  // Older versions of Vite resolve no package without a manifest.
  for (const file of Object.keys(merged)) {
    const name = /^node_modules\/(.+)\/index\.js$/.exec(file)?.[1];
    if (name) merged[`node_modules/${name}/package.json`] ??= { name };
  }
  return merged;
}

/** Writes the project of one batch. */
export function prepareBatch(runner, variant, scenarios) {
  const [{ options, inline, cwd = '.' }] = scenarios;
  const layers = [base[runner], variant, scenarios[0]];
  const merge = (key) => Object.assign({}, ...layers.map((layer) => layer[key]));
  const own = mergeFiles(scenarios);
  const setUp = { ...base[runner].files, ...variant.files };
  if (!Object.keys(own).some((file) => path.basename(file).startsWith(`${runner}.config.`))) {
    const bare = layers.some((layer) => layer.bare);
    Object.assign(setUp, runnerConfig(runner, { bare, inline, config: merge('config') }));
  }
  const files = {
    ...Object.fromEntries(Object.entries(setUp).map(([file, text]) => [path.join(cwd, file), text])),
    ...(options && { 'loopguard.config.json': options }),
    ...own,
  };
  const project = createProject(files, { prefix: variant.prefix });
  for (const [link, target] of scenarios.flatMap(({ links = {} }) => Object.entries(links))) {
    fs.mkdirSync(path.dirname(project.at(link)), { recursive: true });
    fs.symlinkSync(project.at(target), project.at(link), 'junction');
  }
  const given = [...(variant.args ?? []), ...(scenarios[0].args ?? [])];
  const args = given.some((arg) => arg.startsWith('--maxWorkers'))
    ? given
    : [...(base[runner].args ?? []), ...given];
  return { project, run: () => project.runTests(runner, { args, env: merge('env'), cwd }) };
}
