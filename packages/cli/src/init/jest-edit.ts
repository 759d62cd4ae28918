import type { Node, ObjectExpression } from '@babel/types';
import { descendants } from '@loopguard/core';
import { findConfigObject, findProperty } from './config-object';
import type { Advice, Edit } from './edit';
import { addItem, addProperties, literal, type Insertion } from './insertions';
import { hasGuard, SETUP, type JestOverrides } from './jest-guard';
import { mentions, reachedFrom, stringOf, UnsafeEdit, unwrap, valueOf } from './syntax';
import type { Source } from './syntax';

export interface JestUse {
  overrides?: JestOverrides;
  /** The file is one of another config's projects, where `reporters` have no place. */
  isProject?: boolean;
}

const REPORTER = 'loopguard/jest/reporter';
const KEYS = ['preset', 'projects', 'reporters', 'setupFilesAfterEnv'];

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

export const emptyJestConfig = (esm: boolean): string => `/** @type {import('jest').Config} */
${esm ? 'export default' : 'module.exports ='} {
};
`;

const IN_SCRIPT: Advice = {
  intro: "The script's --setupFilesAfterEnv replaces the config's. Add this file to that option:",
  lines: [SETUP],
};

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
function editProjects(source: Source, projects: Node, overrides: JestOverrides): Edit {
  const list = valueOf(source, projects);
  const edit: Required<Edit> = { insertions: [], advice: [], projects: [] };
  const elsewhere: string[] = [];
  for (const project of list.type === 'ArrayExpression' ? list.elements : [list]) {
    if (!project) continue;
    const value = valueOf(source, project);
    const place = stringOf(value);
    // One guarded item says nothing of the others in a list that code filters or joins.
    const items = descendants(value)
      .filter((node) => node.type === 'ArrayExpression')
      .flatMap(({ elements }) => elements);
    const objects =
      value.type === 'ObjectExpression' ? [] : items.filter((item) => item?.type === 'ObjectExpression');
    const guarded = objects.filter((object) => hasGuard(reachedFrom(source, object), overrides));
    const isMixed = guarded.length > 0 && guarded.length < objects.length;
    if (!isMixed && hasGuard(reachedFrom(source, project), overrides)) continue;
    if (place !== undefined) edit.projects.push(place);
    else if (value.type !== 'ObjectExpression')
      elsewhere.push(source.text.slice(project.start!, project.end!).replace(/\s+/g, ' '));
    else if (overrides.setupFiles) edit.advice = [IN_SCRIPT];
    else {
      const editor = objectEditor(source, value);
      editor.append('setupFilesAfterEnv', SETUP);
      edit.insertions.push(...editor.insertions());
    }
  }
  const intro = `Jest's projects inherit nothing. Make sure that each config behind ${elsewhere.join(', ')} has:`;
  if (elsewhere.length > 0) edit.advice.push({ intro, lines: [setupLine(source.json)] });
  return edit;
}

function jestObject(source: Source, inPackageJson: boolean): ObjectExpression {
  const object = findConfigObject(source, KEYS);
  if (!inPackageJson) return object;
  const value = findProperty(object, 'jest')?.value;
  if (value?.type !== 'ObjectExpression') throw new UnsafeEdit('its "jest" key is not an object');
  return value;
}

function editObject(source: Source, config: ObjectExpression, { overrides = {}, isProject }: JestUse): Edit {
  const [preset, projects, reporters] = ['preset', 'projects', 'reporters'].map(
    (key) => findProperty(config, key)?.value,
  );
  const editor = objectEditor(source, config);
  // Jest does not look for projects within a project.
  const inProjects = projects && !isProject ? editProjects(source, projects, overrides) : undefined;
  const advice: Advice[] = inProjects?.advice ?? [];
  const hasPreset = Boolean(overrides.preset ?? preset);

  let presetName = overrides.preset ?? stringOf(preset);
  if (!inProjects && !hasGuard(reachedFrom(source, config), overrides)) {
    if (!hasPreset && !isProject) editor.set('preset', (presetName = 'loopguard'));
    else if (overrides.setupFiles) advice.push(IN_SCRIPT);
    else editor.append('setupFilesAfterEnv', SETUP);
  }

  const hasReporter = mentions(descendants(config), /^loopguard\/jest\/reporter$/);
  if (!isProject && !hasReporter && (reporters || presetName !== 'loopguard')) {
    if (reporters || !hasPreset || PRESETS_WITHOUT_REPORTERS.test(presetName ?? '')) {
      editor.append('reporters', REPORTER, ['default']);
    } else {
      const intro = 'For a summary after each run, add this, with any reporters that your preset has:';
      advice.push({ intro, lines: [reporterLine(source.json)], optional: true });
    }
  }
  const insertions = [...editor.insertions(), ...(inProjects?.insertions ?? [])];
  return { insertions, advice, projects: inProjects?.projects };
}

/** Adds the preset to a Jest config, or its parts where the preset would not take effect. */
export function editJestConfig(source: Source, inPackageJson: boolean, use: JestUse): Edit {
  try {
    return editObject(source, jestObject(source, inPackageJson), use);
  } catch (error) {
    // A config that cannot be edited may have the guard already, added as an earlier `init` advised.
    const hasProjects = /\bprojects\b/.test(source.text);
    if (error instanceof UnsafeEdit && !hasProjects && hasGuard(reachedFrom(source), use.overrides ?? {}))
      return { insertions: [] };
    throw error;
  }
}
