// The rule that lets quick SQLite queries pass. Without it, each query would need an entry in the baseline.
import path from 'node:path';
import type { ObjectExpression } from '@babel/types';
import { listOf, nameMatcher, UNDER_MS, type InlineOptions } from '@loopguard/core';
import { findConfigObject, findProperty } from './config-object';
import { addItem, addProperties, literal, type Insertion } from './insertions';
import { UnsafeEdit, unwrap, type Source } from './syntax';

type Rules = NonNullable<InlineOptions['allow']>;

/** Whether a rule already speaks of a driver's queries wherever they are made. Its limit is the user's choice. */
function covers(rule: Rules[number], api: string): boolean {
  if (typeof rule === 'string' || (rule.file ?? rule.function ?? rule.route ?? rule.call)) return false;
  const driver = api.replace('.*', '');
  return (
    (rule.api === undefined || nameMatcher(rule.api)(`${driver}.get`)) &&
    (rule.package === undefined || listOf(rule.package).includes(driver))
  );
}

export const notCoveredBy = (rules: Rules, apis: string[]): string[] =>
  apis.filter((api) => !rules.some((rule) => covers(rule, api)));

/** The rule as it is written in JSON or in code. */
export function queryRule(apis: string[], style: Pick<Source, 'json' | 'quote'>): string {
  const key = (name: string) => (style.json ? `"${name}"` : name);
  const names = apis.map((api) => literal(style, api)).join(', ');
  return `{ ${key('api')}: ${apis.length > 1 ? `[${names}]` : names}, ${key('underMs')}: ${UNDER_MS} }`;
}

function optionsIn(source: Source, file: string): ObjectExpression {
  const config = findConfigObject(source, ['allow']);
  if (path.basename(file) !== 'package.json') return config;
  const options = findProperty(config, 'loopguard')?.value;
  if (options?.type !== 'ObjectExpression') throw new UnsafeEdit('its "loopguard" key holds no object');
  return options;
}

/** Adds the rule to the config in `file`, after the rules that it has. */
export function addQueryRule(source: Source, file: string, apis: string[]): Insertion[] {
  const options = optionsIn(source, file);
  const rule = queryRule(apis, source);
  const allow = findProperty(options, 'allow');
  if (!allow) return addProperties(source, options, { allow: `[${rule}]` });
  const list = unwrap(allow.value);
  if (list.type !== 'ArrayExpression') throw new UnsafeEdit('allow is not written as a list');
  return addItem(source, list, rule);
}
