// Which of the project's code is test code, and what `include` makes of a stack.
import { readSource } from '../source/parse';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import type { Settings } from './settings';

const TEST_NAME = /[._-](test|spec|e2e|e2e-spec|int-spec)\.[cm]?[jt]sx?$/;
const TEST_FOLDER =
  /(^|\/)(tests?|e2e|__(tests?|mocks|fixtures|specs?|snapshots)__|test[-_]?(utils?|helpers?|support|fixtures))\/|^specs?\//i;

let lastRead: { file: string; hasBlocks: boolean } | undefined;

/** Vitest also runs source files for their `import.meta.vitest` blocks, and only those are test code. */
function isInRunningTests(frame: Frame, { testFile }: Settings): boolean {
  if (
    testFile === undefined ||
    (originalOf(frame).script.path !== testFile && frame.script.path !== testFile)
  )
    return false;
  if (TEST_NAME.test(testFile)) return true;
  if (lastRead?.file !== testFile)
    lastRead = {
      file: testFile,
      hasBlocks: /if\s*\(\s*import\.meta\.vitest/.test(readSource(testFile) ?? ''),
    };
  return !lastRead.hasBlocks || placeOf(frame).inTestBlock === true;
}

function isTestCode(frame: Frame, settings: Settings): boolean {
  const { path, file } = originalOf(frame).script;
  if (isInRunningTests(frame, settings) || settings.setupFiles.includes(path)) return true;
  const chosen = settings.testFiles.findLast(({ matches }) => matches(file));
  return chosen ? chosen.isTest : /\.(test|spec|e2e-spec)\.\w+$/.test(file) || TEST_FOLDER.test(file);
}

/** A server with no socket has its client on the stack, and the client did not make the call. */
const isWayIntoServer = ({ script: { package: inPackage } }: Frame) =>
  inPackage?.name === 'light-my-request' ||
  (inPackage?.name === 'hono' && inPackage.file.includes('hono-base'));

/** By the nearest frame of the project. */
export function isMadeByTestCode(frames: Frame[], settings: Settings): boolean {
  const nearest = frames.find((frame) => isProject(frame) || isWayIntoServer(frame));
  return nearest !== undefined && isProject(nearest) && isTestCode(nearest, settings);
}

export function isIncluded(frames: Frame[], settings: Settings): boolean {
  const { include } = settings;
  if (!include) return true;
  const own = frames.filter(isProject);
  const client = frames.findIndex(isWayIntoServer);
  const isBystander = (frame: Frame) =>
    (frame.waiting || (client >= 0 && frames.indexOf(frame) > client)) && isTestCode(frame, settings);
  return (
    own.every(isBystander) ||
    own.some((frame) => include(originalOf(frame).script.file) && !isInRunningTests(frame, settings))
  );
}
