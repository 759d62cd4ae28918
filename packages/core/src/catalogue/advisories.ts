import type { BlockingRule } from './catalogue';

export const LATE_LOAD: BlockingRule = {
  api: 'require',
  weight: 50,
  hint: 'load the module at start-up: the first request that needs it waits, and so does every other',
};
