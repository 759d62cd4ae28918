import { fails, passes } from '../../support/scenario';
import { importLook, look, looked, lookedOnce } from './shared';

export default ({ runner, mock, traits }) => {
  const fake = '{ statSync: () => ({ isDirectory: () => "fake" }) }';
  return [
    {
      name: 'spies and fake timers',
      files: { ...look, 'src/mocks/loaded.cjs': 'module.exports = 1;' },
      source: `
        import fs from 'node:fs';
        ${importLook}

        afterEach(() => {
          ${mock}.restoreAllMocks();
          ${mock}.useRealTimers();
        });
      `,
      tests: {
        'a spy that calls through': fails(
          `const spy = ${mock}.spyOn(fs, 'statSync'); look(); expect(spy).toHaveBeenCalledTimes(1);`,
          { ...lookedOnce, lacks: [/expected/i, 'through'] },
        ),
        'a spy that answers itself': passes(`
          ${mock}.spyOn(fs, 'statSync').mockReturnValue({ isDirectory: () => 'fake' });
          expect(look()).toBe('fake');
        `),
        'a load under a spy': passes(`
          ${mock}.spyOn(fs, 'readFileSync');
          ${mock}.spyOn(fs, 'statSync');
          await import('../src/mocks/loaded.cjs');
        `),
        "a spy does not see the guard's own reads": fails(
          `
          const spy = ${mock}.spyOn(fs, 'readFileSync').mockImplementation(() => { throw new Error('mocked'); });
          look();
          expect(spy).not.toHaveBeenCalled();
          `,
          { ...looked, function: 'look', lacks: [/expected/i, 'mocked'] },
        ),
        'after restoreAllMocks': fails(
          `${mock}.resetAllMocks(); ${mock}.restoreAllMocks(); look();`,
          lookedOnce,
        ),
        'under fake timers': fails(
          `
          ${mock}.useFakeTimers();
          setTimeout(look, 3_600_000);
          ${mock}.runAllTimers();
          `,
          { ...looked, has: [/for \d{1,4}(\.\d+)? ms/] },
        ),
        'fake timers alone': passes(
          `${mock}.useFakeTimers(); await ${mock}.advanceTimersByTimeAsync(60_000);`,
        ),
        'with stack traces turned off': fails(
          `
          const limit = Error.stackTraceLimit;
          Error.stackTraceLimit = 0;
          look();
          expect(Error.stackTraceLimit).toBe(0);
          Error.stackTraceLimit = limit;
          `,
          { ...looked, lacks: [/expected/i] },
        ),
        'with another working directory': fails(
          `${mock}.spyOn(process, 'cwd').mockReturnValue('/elsewhere'); look();`,
          looked,
        ),
      },
    },
    {
      name: 'a mocked fs',
      when: !traits.nativeEsm,
      // Without isolation, a module that another file loaded keeps the real fs.
      files: { 'src/mocks/look.ts': look['src/look.ts'] },
      source: `
        import zlib from 'node:zlib';
        import { look } from '../src/mocks/look';

        ${mock}.mock('node:fs', () => (${runner === 'vitest' ? `{ default: ${fake} }` : fake}));
      `,
      tests: {
        'is no finding': passes(`expect(look()).toBe('fake');`),
        'leaves the guard on': fails(`zlib.gzipSync('a'); // @zip`, { api: 'zlib.gzipSync', at: 'zip' }),
      },
    },
    {
      name: 'automock',
      runner: 'jest',
      config: { automock: true },
      files: {
        ...look,
        'src/mocked.ts': `import fs from 'node:fs';\nexport const list = () => fs.readdirSync('.');\nlist();`,
      },
      source: `
        import { expectNoBlocking } from 'loopguard';
        ${importLook}

        jest.unmock('../src/look');
      `,
      tests: {
        'the guard is on': fails('look();', lookedOnce),
        'expectNoBlocking is real': passes('expect(() => expectNoBlocking(look)).toThrow(/fs.statSync/);'),
        'generating a mock is a load': passes(`expect(require('../src/mocked').list()).toBeUndefined();`),
      },
    },
  ];
};
