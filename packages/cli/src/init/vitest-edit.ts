import { findConfigObject, findProperty } from './config-object';
import type { Edit } from './edit';
import { addImport, addItem, addProperties, literal, type Insertion } from './insertions';
import { isName, listsProjects, mentions, reachedFrom, stringOf, unwrap, type Source } from './syntax';

const PLUGIN = 'loopguard/vitest/plugin';

export const VITEST_LINES = [`import { loopguard } from '${PLUGIN}';`, 'plugins: [loopguard()],'];

export const NEW_VITEST_CONFIG = `import { loopguard } from '${PLUGIN}';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [loopguard()],
});
`;

/** The name under which the file already has the plugin. */
function importedName({ nodes }: Source): string | undefined {
  for (const node of nodes) {
    if (node.type === 'ImportDeclaration' && node.source.value === PLUGIN && node.importKind !== 'type') {
      const [first] = node.specifiers;
      if (first) return first.local.name + (first.type === 'ImportNamespaceSpecifier' ? '.loopguard' : '');
    }
    if (node.type !== 'VariableDeclarator' || !node.init) continue;
    const call = node.init.type === 'MemberExpression' ? node.init.object : node.init;
    if (call.type !== 'CallExpression' || stringOf(call.arguments[0]) !== PLUGIN) continue;
    if (node.id.type === 'Identifier') return node.id.name + (call === node.init ? '.loopguard' : '');
    const [first] = node.id.type === 'ObjectPattern' ? node.id.properties : [];
    if (first?.type === 'ObjectProperty' && first.value.type === 'Identifier') return first.value.name;
  }
  return undefined;
}

function importPlugin(source: Source, name: string): Insertion[] {
  const from = literal(source, PLUGIN);
  const esm = source.nodes.some((node) => /^(Import|Export\w+)Declaration$/.test(node.type));
  const binding = name === 'loopguard' ? name : `loopguard${esm ? ' as' : ':'} ${name}`;
  return addImport(
    source,
    esm ? `import { ${binding} } from ${from}` : `const { ${binding} } = require(${from})`,
  );
}

function usePlugin(source: Source, call: string): Insertion[] {
  const config = findConfigObject(source, ['plugins']);
  const plugins = findProperty(config, 'plugins');
  if (!plugins) return addProperties(source, config, { plugins: `[${call}]` });
  const list = unwrap(plugins.value);
  if (list.type === 'ArrayExpression') return addItem(source, list, call);
  // Vite flattens nested lists and skips empty values, so any expression can become an item.
  if (plugins.shorthand) return [{ at: plugins.end!, text: `: [plugins, ${call}]` }];
  return [
    { at: plugins.value.start!, text: '[' },
    { at: plugins.value.end!, text: `, ${call}]` },
  ];
}

/** Adds the plugin to a Vitest or Vite config. */
export function editVitestConfig(source: Source): Edit {
  const imported = importedName(source);
  const variable = imported?.split('.')[0];
  const nodes = reachedFrom(source);
  const called = nodes.some(
    (node) =>
      node.type === 'CallExpression' &&
      variable !== undefined &&
      isName(node.callee.type === 'MemberExpression' ? node.callee.object : node.callee, variable),
  );
  // The plugin reaches every project from the top level, and the setup file does not.
  const hasSetupFile = mentions(nodes, /^loopguard\/vitest$/) && !source.nodes.some(listsProjects);
  if (called || hasSetupFile) return { insertions: [] };
  if (imported) return { insertions: usePlugin(source, `${imported}()`) };

  const name = source.nodes.some((node) => isName(node, 'loopguard')) ? 'loopguardPlugin' : 'loopguard';
  const use = usePlugin(source, `${name}()`);
  return { insertions: [...importPlugin(source, name), ...use] };
}
