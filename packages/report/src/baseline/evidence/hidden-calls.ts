// A call that an option hides was reached, yet is no finding. Its entry is needed again when the option goes.
import path from 'node:path';
import { loadOptions, optionsOn } from '@loopguard/core';
import type { BaselineEntry } from '@loopguard/core';
import type { BaselineUse } from '../baselines-of';
import { textOf } from './project-files';

const LIKE_TEST_CODE = /test|spec|mock|e2e|fixture|set-?up/i;

/** Gives the function that tells which option may have hidden an entry's call. Only the config file can be read here. */
export function hiddenCalls({ roots, testFiles }: BaselineUse): (entry: BaselineEntry) => string | undefined {
  const [root] = roots as [string];
  const layers = loadOptions({ projectRoot: root }).layers.map(({ options }) => options);
  const dropping = (option: 'include' | 'only') => testFiles.filter(({ dropped }) => dropped?.[option]);
  const only = new Set(dropping('only').map((file) => file.only));
  const [someDropped, someAllowed] = [
    dropping('include').length > 0,
    testFiles.some((file) => file.allowed > 0),
  ];
  const rulesAreElsewhere = !layers.some(({ allow }) => allow?.length);

  return (entry) => {
    const { included, inTestFiles, allowed } = optionsOn(entry, layers, root);
    const file = path.resolve(root, entry.file ?? '');
    const isTestFile = testFiles.some((each) => each.file === file);
    const mayBeTestCode = () =>
      isTestFile ||
      inTestFiles ||
      LIKE_TEST_CODE.test(entry.file ?? '') ||
      textOf(file).includes('import.meta.vitest');
    if (entry.api === 'stall' && !layers.some(({ stallMs }) => stallMs))
      return 'the config file has no stallMs';
    if (someAllowed && (allowed || rulesAreElsewhere)) return 'an allow rule may hide its call';
    if (someDropped && (!included || isTestFile)) return 'the option include may drop its call';
    if (only.has('requests') || (only.has('app') && mayBeTestCode()))
      return 'the option only may drop its call';
    return undefined;
  };
}
