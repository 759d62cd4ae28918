import readline from 'node:readline';
import { escapeControls } from '@loopguard/core';
import pc from 'picocolors';

/** picocolors alone would also colour a pipe on CI and on Windows. */
export const color = process.stdout.isTTY === true && pc.isColorSupported;
export const colors = pc.createColors(color);

/** Prints a line of the result. It may hold users' text. */
export const say = (line = ''): void => console.log(escapeControls(line));

/** Prints a line about the run, which is no part of the result. */
export const note = (line = ''): void => console.error(escapeControls(line));

/** Prints a sentence about the run, within the terminal's width. A log, which has none, keeps it on one line. */
export function tell(sentence: string): void {
  const width = process.stderr.columns || Infinity;
  let line = '';
  for (const word of sentence.split(' ')) {
    if (line && line.length + 1 + word.length > width) {
      note(line);
      line = '';
    }
    line += line ? ` ${word}` : word;
  }
  note(line);
}

export const canAsk = (): boolean => process.stdin.isTTY === true && process.stdout.isTTY === true;

/** Enter means yes. Ctrl-C and Ctrl-D mean no. */
export function confirm(question: string): Promise<boolean> {
  const prompt = readline.createInterface({ input: process.stdin, output: process.stdout });
  return new Promise((resolve) => {
    const abandon = () => {
      say();
      resolve(false);
    };
    prompt.once('close', abandon);
    prompt.question(`${question} [Y/n] `, (answer) => {
      prompt.off('close', abandon).close();
      resolve(/^(y|yes|)$/i.test(answer.trim()));
    });
  });
}
