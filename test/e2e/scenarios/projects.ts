import { fails, passes } from '../../support/scenario';
import { look, lookedOnce } from './shared';

const testFile = (title) => `
  import zlib from 'node:zlib';
  import { look } from '../src/look';
  test('${title} looks', () => void look());
  test('${title} zips', () => void zlib.gzipSync('a'));
`;

const jestProject = (name) => ({
  displayName: name,
  rootDir: `<rootDir>/${name}`,
  preset: 'loopguard',
  transform: { '\\.ts$': ['babel-jest', { rootMode: 'upward' }] },
});

const twoProjects = (runner) => ({
  projects: ['api', 'web'].map((name) =>
    runner === 'jest' ? jestProject(name) : { extends: true, test: { name, root: name } },
  ),
});

const files = {
  'api/src/look.ts': look['src/look.ts'],
  'api/test/a.test.ts': testFile('api'),
  'web/src/look.ts': look['src/look.ts'].replace(' // @look', ''),
  'web/test/a.test.ts': testFile('web'),
};

export default ({ runner }) => [
  {
    name: 'projects that do not extend the config with the plugin',
    runner: 'vitest',
    inline: { allow: [{ api: 'zlib.*' }] },
    config: { projects: ['./api', { extends: false, test: { name: 'web', root: 'web', globals: true } }] },
    files: { ...files, 'api/vite.config.mjs': 'export default { test: { globals: true } };' },
    tests: {
      'api looks': fails(lookedOnce),
      'api zips': passes(),
      'web looks': fails({ api: 'fs.statSync', has: ['web/src/look.ts:2'] }),
      'web zips': passes(),
    },
    output: { has: [/^loopguard\b[^]*api\/src\/look\.ts:2/m] },
  },
  {
    name: 'projects, one with a config of its own',
    config: twoProjects(runner),
    files: { ...files, 'web/loopguard.config.json': { allow: ['src/look.ts'] } },
    tests: {
      'api looks': fails(lookedOnce),
      'api zips': fails({ api: 'zlib.gzipSync' }),
      'web looks': passes(),
      'web zips': fails({ api: 'zlib.gzipSync', has: [/ test\/a\.test\.ts:4/] }),
    },
  },
  {
    name: 'projects, one with an include that is not relative to its root',
    config: twoProjects(runner),
    files: {
      ...files,
      'api/loopguard.config.json': { include: ['src/**'] },
      'web/loopguard.config.json': { include: ['web/src/**'] },
    },
    tests: {
      'api looks': fails({ api: 'fs.statSync' }),
      'api zips': passes(),
      'web looks': passes(),
      'web zips': passes(),
    },
    output: {
      has: [/include: \['web\/src\/\*\*'\] matches no file.*root, .*web\./],
      lacks: ["['src/**'] matches no file"],
    },
  },
];
