import { fails, passes } from '../../support/scenario';

const names = `
  import fs from 'node:fs';

  interface Erased {
    lines: 'move the code below';
  }
  export function declared(): Erased | unknown {
    return fs.statSync('.'); // @declared
  }
  export const arrow = () => fs.statSync('.'); // @arrow
  export async function waiting() {
    await null;
    fs.statSync('.'); // @waiting
  }
  export function outer() {
    return new Promise((resolve) => {
      setTimeout(() => resolve(fs.statSync('.'))); // @callback
    });
  }
  export function named() {
    const named = () => fs.statSync('.'); // @shadowed
    return named();
  }
  export class Store {
    field = () => fs.statSync('.'); // @field
    load() {
      return fs.statSync('.'); // @method
    }
    async save() {
      await null;
      fs.statSync('.'); // @async-method
    }
    static open() {
      return fs.statSync('.'); // @static
    }
    get size() {
      return fs.statSync('.').size; // @getter
    }
  }
  export const api = {
    fetch() {
      return fs.statSync('.'); // @object-method
    },
  };
  export const list = [() => fs.statSync('.')]; // @anonymous
  export default function () {
    return fs.statSync('.'); // @default
  }
`;

/** Marker, the code that reaches it, and the name that it must have. */
const cases = [
  ['declared', 'names.declared()', 'declared'],
  ['arrow', 'names.arrow()', 'arrow'],
  ['waiting', 'await names.waiting()', 'waiting'],
  ['callback', 'await names.outer()', 'outer'],
  ['shadowed', 'names.named()', 'named'],
  ['field', 'new names.Store().field()', 'Store.field'],
  ['method', 'new names.Store().load()', 'Store.load'],
  ['async-method', 'await new names.Store().save()', 'Store.save'],
  ['static', 'names.Store.open()', 'Store.open'],
  ['getter', 'expect(new names.Store().size).toBeDefined()', 'Store.size'],
  ['object-method', 'names.api.fetch()', 'api.fetch'],
  ['anonymous', 'names.list[0]()', '<anonymous>'],
  ['default', 'names.default()', 'default'],
];
const allowing = (name, code) =>
  `await expectNoBlocking(async () => { ${code}; }, { allow: [{ function: '${name}' }] });`;

export default [
  {
    name: 'function names',
    files: { 'src/names.ts': names },
    source: `
      import { expectNoBlocking } from 'loopguard';
      import * as names from '../src/names';
    `,
    tests: {
      ...Object.fromEntries(
        cases.flatMap(([at, code, name]) => [
          [`${at} is reported`, fails(code, { api: 'fs.statSync', at, function: name })],
          [`${at} is allowed by that name`, passes(allowing(name, code))],
        ]),
      ),
      'a bare name matches a method': passes(allowing('load', 'new names.Store().load()')),
      'a glob matches a method': passes(allowing('Store.*', 'new names.Store().field()')),
      "another owner's name does not": fails(allowing('api.load', 'new names.Store().load()'), {
        at: 'method',
      }),
      'a part of a name does not': fails(allowing('declare', 'names.declared()'), { at: 'declared' }),
    },
  },
];
