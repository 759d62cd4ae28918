import fs from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { readSchema, validatorOf } from './builders';

const validate = validatorOf('config');

function dataFieldsOf(name: string): string[] {
  const text = fs.readFileSync(new URL('../../core/src/model/public-types.ts', import.meta.url), 'utf8');
  const { statements } = ts.createSourceFile('types.ts', text, ts.ScriptTarget.Latest, true);
  const { members } = statements.filter(ts.isInterfaceDeclaration).find((node) => node.name.text === name);
  return members
    .filter(ts.isPropertySignature)
    .filter((member) => !ts.isFunctionTypeNode(member.type))
    .map((member) => member.name.getText());
}

test('has every option and rule field that JSON can hold', () => {
  const { properties, definitions } = readSchema('config');
  expect(Object.keys(properties).sort()).toEqual(['$schema', ...dataFieldsOf('Options')].sort());
  expect(Object.keys(definitions.rule.anyOf[1].properties).sort()).toEqual(dataFieldsOf('RuleFields').sort());
});

test.each([
  {},
  {
    $schema: './node_modules/loopguard/schemas/config.schema.json',
    mode: 'warn',
    failOn: 'high',
    baseline: false,
  },
  { allow: ['src/cli/**', { file: ['a', 'b'], api: 'fs.*', reason: 'why' }], deny: [{ package: 'ejs' }] },
  { include: ['src/**'], stallMs: 50, stackDepth: 5, extends: '@acme/loopguard', lag: { warnMs: 20 } },
])('accepts %j', (config) => {
  validate(config);
  expect(validate.errors).toBeNull();
});

test.each([
  { alow: [] },
  { mode: 'error' },
  { allow: [{}] },
  { allow: [{ reason: 'matches everything' }] },
  { allow: [{ files: 'a' }] },
  { stallMs: 0 },
  { baseline: true },
])('rejects %j', (config) => {
  expect(validate(config)).toBe(false);
});
