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

export default ({ runner }) => [
  {
    name: 'projects, one with a config of its own',
    config: {
      projects: ['api', 'web'].map((name) =>
        runner === 'jest' ? jestProject(name) : { extends: true, test: { name, root: name } },
      ),
    },
    files: {
      'api/src/look.ts': look['src/look.ts'],
      'api/test/a.test.ts': testFile('api'),
      'web/loopguard.config.json': { allow: ['src/look.ts'] },
      'web/src/look.ts': look['src/look.ts'].replace(' // @look', ''),
      'web/test/a.test.ts': testFile('web'),
    },
    tests: {
      'api looks': fails(lookedOnce),
      'api zips': fails({ api: 'zlib.gzipSync' }),
      'web looks': passes(),
      'web zips': fails({ api: 'zlib.gzipSync', has: [/ test\/a\.test\.ts:4/] }),
    },
  },
];
