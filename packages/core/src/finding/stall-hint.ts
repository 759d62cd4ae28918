// What to do about a stall, given what its time went into.
import { STALL } from '../catalogue/catalogue';
import { INTL_FIRST_USE, YIELD } from '../catalogue/hints';
import { LIBRARIES } from '../catalogue/libraries';
import type { CallPath } from '../stack/call-path';
import type { Frame } from '../stack/frame';
import { quadraticHint } from './shape-hint';

const CAUSES = {
  regexp: [
    'a regular expression',
    'limit the length of its input, and remove nested or overlapping repeats such as (a+)+',
  ],
  // Copying a large result out of a worker holds the loop as long as parsing it does.
  json: ['JSON', 'handle less at a time, or move it to a worker thread with the code that uses the data'],
  intl: ['Intl', INTL_FIRST_USE],
} as const;

const nameOf = (frame: Frame | undefined) => frame?.script.package?.name;

/** `packages` are the frames between the hot line and the project, nearest first. */
export function stallHint({ cause, frames, hold }: CallPath, packages: Frame[]): string {
  const [nearest, used] = [nameOf(packages[0]), nameOf(packages.at(-1))];
  const quadratic = cause ? undefined : quadraticHint(frames);
  if (quadratic) return quadratic;
  if (hold?.loop)
    return `the time went into the loop at ${hold.loop.place}, whose awaits let nothing else run: ${YIELD} in each round, and between the steps of a long one`;
  if (!nearest || !used) return cause ? `the time went into ${CAUSES[cause].join(': ')}` : STALL.hint;
  const known = used === nearest && Object.hasOwn(LIBRARIES, used) && LIBRARIES[used]!.stallHint;
  if (known) return `the time went into ${used}: ${known}`;
  // A package's asynchronous API, if it has one, may do the same work on the loop.
  const advice =
    cause === 'intl'
      ? 'use it once at start-up, to load locale data'
      : `give ${cause ? used : 'it'} less at a time, or call it in a worker thread`;
  return `the time went into ${cause ? `${CAUSES[cause][0]} inside ${nearest}` : used}: ${advice}`;
}
