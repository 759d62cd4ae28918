import type { Node, ObjectExpression } from '@babel/types';
import { findConfigObject, findProperty } from './config-object';
import type { Advice, Edit } from './edit';
import { addItem, addProperties, literal, type Insertion } from './insertions';
import { descendants, keyOf, mentions, stringOf, UnsafeEdit, unwrap, type Source } from './syntax';

const SETUP = 'loopguard/jest/setup';
const REPORTER = 'loopguard/jest/reporter';
const KEYS = ['preset', 'projects', 'reporters', 'setupFilesAfterEnv'];

/** The setup file or one of the environments. */
const GUARD = /^loopguard\/jest(\/setup|\/jsdom)?$/;

/** A config's `reporters` replace its preset's, so they are only added beside presets that have none. */
const PRESETS_WITHOUT_REPORTERS = /^(ts-jest|jest-preset-angular|react-native)($|\/)/;

const setupLine = (json: boolean) =>
  json ? `"setupFilesAfterEnv": ["${SETUP}"]` : `setupFilesAfterEnv: ['${SETUP}'],`;
const reporterLine = (json: boolean) =>
  json ? `"reporters": ["default", "${REPORTER}"]` : `reporters: ['default', '${REPORTER}'],`;

export const jestLines = (json: boolean): string[] => [
  setupLine(json) + (json ? ',' : ''),
  reporterLine(json),
];

export const newJestConfig = (esm: boolean): string => `/** @type {import('jest').Config} */
${esm ? 'export default' : 'module.exports ='} {
  preset: 'loopguard',
};
`;

const isOurPreset = (node: Node) =>
  node.type === 'ObjectProperty' &&
  keyOf(node.key, node.computed) === 'preset' &&
  stringOf(node.value) === 'loopguard';

function hasGuard(node: Node): boolean {
  const nodes = descendants(node);
  return mentions(nodes, GUARD) || nodes.some(isOurPreset);
}

/** Gathers the changes to one object, so that its new properties go in together. */
function objectEditor(source: Source, object: ObjectExpression) {
  const items: Insertion[] = [];
  const properties: Record<string, string> = {};
  return {
    set(key: string, value: string) {
      properties[key] = literal(source, value);
    },
    append(key: string, item: string, defaults: string[] = []) {
      const property = findProperty(object, key);
      const list = property && unwrap(property.value);
      if (list && list.type !== 'ArrayExpression') throw new UnsafeEdit(`${key} is not written as a list`);
      if (list) items.push(...addItem(source, list, literal(source, item)));
      else properties[key] = `[${[...defaults, item].map((name) => literal(source, name)).join(', ')}]`;
    },
    insertions: () => [...addProperties(source, object, properties), ...items],
  };
}

/** Projects inherit nothing from the top level, so each needs the setup file. */
function editProjects(source: Source, projects: Node): Edit {
  const list = unwrap(projects);
  const insertions: Insertion[] = [];
  const elsewhere: string[] = [];
  for (const project of list.type === 'ArrayExpression' ? list.elements : [list]) {
    if (!project || hasGuard(project)) continue;
    const object = unwrap(project);
    if (object.type === 'ObjectExpression') {
      const editor = objectEditor(source, object);
      editor.append('setupFilesAfterEnv', SETUP);
      insertions.push(...editor.insertions());
    } else {
      elsewhere.push(source.text.slice(project.start!, project.end!).replace(/\s+/g, ' '));
    }
  }
  if (elsewhere.length === 0) return { insertions };
  const intro = `Jest's projects inherit nothing. Make sure that each config behind ${elsewhere.join(', ')} has:`;
  return { insertions, advice: [{ intro, lines: [setupLine(source.json)] }] };
}

function jestObject(source: Source, inPackageJson: boolean): ObjectExpression {
  const object = findConfigObject(source, KEYS);
  if (!inPackageJson) return object;
  const value = findProperty(object, 'jest')?.value;
  if (value?.type !== 'ObjectExpression') throw new UnsafeEdit('its "jest" key is not an object');
  return value;
}

function editObject(source: Source, config: ObjectExpression): Edit {
  const [preset, projects, reporters] = ['preset', 'projects', 'reporters'].map(
    (key) => findProperty(config, key)?.value,
  );
  const editor = objectEditor(source, config);
  const inProjects = projects ? editProjects(source, projects) : { insertions: [] };
  const advice: Advice[] = inProjects.advice ?? [];

  let presetName = stringOf(preset);
  if (!projects && !hasGuard(config)) {
    if (preset) editor.append('setupFilesAfterEnv', SETUP);
    else editor.set('preset', (presetName = 'loopguard'));
  }

  const hasReporter = mentions(descendants(config), /^loopguard\/jest\/reporter$/);
  if (!hasReporter && (reporters || presetName !== 'loopguard')) {
    if (reporters || !preset || PRESETS_WITHOUT_REPORTERS.test(presetName ?? '')) {
      editor.append('reporters', REPORTER, ['default']);
    } else {
      const intro = 'For a summary after each run, add this, with any reporters that your preset has:';
      advice.push({ intro, lines: [reporterLine(source.json)], optional: true });
    }
  }
  return { insertions: [...editor.insertions(), ...inProjects.insertions], advice };
}

/** Adds the preset to a Jest config, or its parts where the preset would not take effect. */
export function editJestConfig(source: Source, inPackageJson: boolean): Edit {
  try {
    return editObject(source, jestObject(source, inPackageJson));
  } catch (error) {
    // The owner has followed the advice of an earlier run.
    const hasProjects = /\bprojects\b/.test(source.text);
    if (error instanceof UnsafeEdit && !hasProjects && hasGuard(source.root)) return { insertions: [] };
    throw error;
  }
}
