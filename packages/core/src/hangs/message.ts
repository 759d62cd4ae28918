// What the user is told of a hang.
import fs from 'node:fs';
import { print } from '../support/print';
import { escapeControls } from '../support/text';
import type { Pulse, Answer, PulseHeader } from './pulse';

const RAISE = 'If this work is meant to take so long, raise hangMs.';
const CONSEQUENCES = {
  run: `The run was ended. ${RAISE}`,
  worker: `Its worker was ended. ${RAISE}`,
  warn: "It goes on, since the mode is 'warn'.",
  note: 'The scan goes on. Set hangMs to end a run when this happens.',
};

export type Consequence = keyof typeof CONSEQUENCES;

function subjectOf(candidates: string[]): string {
  if (candidates.length > 1) return 'one of several concurrent tests';
  return candidates[0] ?? 'code that a test has left running';
}

export function describeHang(
  { header, activities }: Pulse,
  seen: Answer | undefined,
  consequence: Consequence,
): string {
  const { file, limitMs, action } = header;
  const candidates = seen?.activities ?? activities;
  const limit = action === 'note' ? `${limitMs / 1000} s` : `${limitMs} ms (hangMs)`;
  const places = (seen?.places ?? []).map((place, index) => `  ${index === 0 ? 'at  ' : 'from'} ${place}`);
  const lines = [
    `loopguard: ${subjectOf(candidates)} in ${file} has held the event loop for ${limit} without a break.`,
    ...(candidates.length > 1 ? candidates.map((one) => `  running: ${one}`) : []),
    ...(places.length > 0 ? places : ['  No line could be had. It may be waiting in a native call.']),
    CONSEQUENCES[consequence],
  ];
  return lines.map(escapeControls).join('\n');
}

/** Gives whether a command took it. */
export function tellCommand({ eventsFile }: PulseHeader, text: string): boolean {
  try {
    if (eventsFile) fs.appendFileSync(eventsFile, `${JSON.stringify({ type: 'note', text })}\n`);
    return eventsFile !== undefined;
  } catch {
    return false;
  }
}

export function tell(header: PulseHeader, text: string): void {
  if (!tellCommand(header, text)) print(`\n${text}`);
}
