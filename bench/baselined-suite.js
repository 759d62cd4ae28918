// A suite in which every test file reaches many calls that the baseline knows, in sources of a realistic size.
const [MODULES, CALLS_EACH, TEST_FILES, MODULE_BYTES] = [12, 8, 10, 25_000];

const range = (count) => Array.from({ length: count }, (_, index) => index);

const ordinaryFunction = (n) => `
export async function summarise${n}(orders, { limit = ${n}, currency } = {}) {
  const open = orders.filter((order) => order.state === 'open' && order.total > limit);
  if (open.length === 0) throw new Error(\`no order is above \${limit} \${currency}\`);
  return Promise.all(open.map(async ({ id, lines }) => ({ id, count: lines.length, at: ${n} })));
}
`;

const blockingFunction = (n) => `
export function load${n}(name) {
  return fs.existsSync(name);
}
`;

function sourceModule(index) {
  let text = `import fs from 'node:fs';\nexport const id = ${index};\n`;
  for (const call of range(CALLS_EACH)) {
    while (text.length < (MODULE_BYTES * (call + 1)) / CALLS_EACH) text += ordinaryFunction(text.length);
    text += blockingFunction(call);
  }
  return text;
}

const testFile = () =>
  range(MODULES)
    .map(
      (index) => `import * as module${index} from '../src/module${index}.js';
test('module ${index}', () => {
${range(CALLS_EACH)
  .map((call) => `  expect(module${index}.load${call}('package.json')).toBe(true);`)
  .join('\n')}
});`,
    )
    .join('\n');

const entries = range(MODULES).flatMap((index) =>
  range(CALLS_EACH).map((call) => ({
    file: `src/module${index}.js`,
    function: `load${call}`,
    api: 'fs.existsSync',
    call: 'fs.existsSync(name)',
  })),
);

/** Jest gets CommonJS, which it runs with no set-up. */
const asCommonJs = (text) =>
  text
    .replace(/import (?:\* as )?(\w+) from (\S+);/g, 'const $1 = require($2);')
    .replace(/export const /g, 'exports.')
    .replace(/export ((?:async )?function (\w+))/g, 'exports.$2 = $2;\n$1');

export function baselinedFiles(runner) {
  const code = [
    ...range(MODULES).map((index) => [`src/module${index}.js`, sourceModule(index)]),
    ...range(TEST_FILES).map((index) => [`test/f${index}.test.js`, testFile()]),
  ];
  return {
    ...Object.fromEntries(code.map(([name, text]) => [name, runner === 'jest' ? asCommonJs(text) : text])),
    'loopguard-baseline.json': JSON.stringify({ version: 1, entries }),
  };
}
