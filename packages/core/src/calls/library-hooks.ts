// Every library whose calls are watched. Most are rows of the catalogue.
import { nativeRule } from '../catalogue/catalogue';
import { LIBRARIES } from '../catalogue/libraries';
import { defineHook } from '../hooks/hook';
import { libraryHook } from './libraries';
import { betterSqlite3, nodeSqlite } from './sqlite/drivers';
import { watched } from './wrap';

const deasync = defineHook({
  name: 'deasync',
  withoutIt: 'its calls are not seen',
  onAddon: ({ exports, file }, { wrap }) =>
    file.endsWith('deasync.node') ? wrap(exports, 'run', watched(nativeRule('deasync.run'))) : undefined,
});

export const LIBRARY_HOOKS = [
  nodeSqlite,
  betterSqlite3,
  deasync,
  ...Object.entries(LIBRARIES).map(([name, library]) => libraryHook(name, library)),
];
