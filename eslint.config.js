import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Which workspaces each workspace may import. */
const mayImport = {
  core: [],
  report: ['core'],
  vitest: ['core', 'report'],
  jest: ['core', 'report'],
  entry: ['core', 'vitest', 'jest'],
  cli: ['core', 'report', 'vitest', 'jest'],
};
const runnerPackages = {
  vitest: '^(vitest|vite|@vitest/[^/]+)(/|$)',
  jest: '^(jest|jest-[^/]+|@jest/[^/]+)(/|$)',
};

const importDirections = Object.entries(mayImport).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...Object.keys(mayImport)
            .filter((other) => !allowed.includes(other))
            .map((other) => ({
              regex: `^@loopguard/${other}(/|$)`,
              message: `${name} may not import ${other}.`,
            })),
          ...Object.entries(runnerPackages)
            .filter(([runner]) => runner !== name && !allowed.includes(runner))
            .map(([runner, regex]) => ({ regex, message: `Only the ${runner} adapter knows ${runner}.` })),
          { regex: '^\\.\\./.*\\bsrc/', message: 'Import another workspace by its name.' },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', '.tmp'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['packages/*/src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  { files: ['fixtures/**'], languageOptions: { globals: globals.jest } },
  importDirections,
);
