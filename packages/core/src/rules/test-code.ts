// Which of the project's code is test code, and what `include` makes of a stack.
import path from 'node:path';
import { readSource } from '../source/parse';
import { isProject, type Frame } from '../stack/frame';
import { originalOf, placeOf } from '../stack/original';
import { isNamedLikeTest, isTestCodePath } from '../support/test-paths';
import type { Settings } from './settings';

let lastRead: { file: string; hasBlocks: boolean } | undefined;

/** Vitest also runs source files for their `import.meta.vitest` blocks, and only those are test code. */
function isInRunningTests(frame: Frame, { testFile }: Settings): boolean {
  if (
    testFile === undefined ||
    (originalOf(frame).script.path !== testFile && frame.script.path !== testFile)
  )
    return false;
  if (isNamedLikeTest(path.basename(testFile))) return true;
  if (lastRead?.file !== testFile)
    lastRead = {
      file: testFile,
      hasBlocks: /if\s*\(\s*import\.meta\.vitest/.test(readSource(testFile) ?? ''),
    };
  return !lastRead.hasBlocks || placeOf(frame).inTestBlock === true;
}

function isTestCode(frame: Frame, settings: Settings): boolean {
  const { script } = originalOf(frame);
  if (isInRunningTests(frame, settings) || settings.setupFiles.includes(script.path)) return true;
  return isTestCodePath(script.file, settings.testFiles);
}

/** Code of the project that is no test code. */
export const isApplication = (frame: Frame, settings: Settings): boolean =>
  isProject(frame) && !isTestCode(frame, settings);

/** A server with no socket has its client on the stack, and the client did not make the call. */
const isWayIntoServer = ({ name, script: { origin, package: inPackage } }: Frame) =>
  (origin === 'own' && name === 'serveToEnd') ||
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
