// Mapped positions, kept from one test file to the next in one run. This is for Jest, which would decode each source
// map again for every test file, and whose scripts need not hold their maps.
import { currentText } from '../source/current-text';

const MAX_FILES = 500;

interface Known<Answer> {
  text: string;
  formatter: string;
  /** The test file in which it was first seen with this text. */
  since: number;
  answers: Map<string, Answer>;
}

export function createRunPositions<Answer>(textOf = currentText) {
  const files = new Map<string, Known<Answer>>();
  let run: string | undefined;
  let testFile = 0;

  return {
    /** `runId` is equal for test files whose sources are transformed alike. Without it nothing is kept. */
    beginTestFile(runId: string | undefined): void {
      if (runId !== run) files.clear();
      run = runId;
      testFile++;
    },

    /** The answers so far, to read and to add to. Gives nothing if the running code may be of an earlier text. */
    answersAbout(file: string, formatter: string): Map<string, Answer> | undefined {
      const text = run && textOf(file);
      if (!text) return undefined;
      const known = files.get(file);
      // Only a text that was there before this test file began is sure to be the one that it loaded.
      if (known?.text === text && known.formatter === formatter)
        return known.since < testFile ? known.answers : undefined;
      if (files.size >= MAX_FILES) files.clear();
      files.set(file, { text, formatter, since: testFile, answers: new Map() });
      return undefined;
    },
  };
}
