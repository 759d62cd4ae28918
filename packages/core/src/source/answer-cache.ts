// Remembers answers about a file, since one test file after another asks the same questions.
import { createSharing } from './source-store';

const MAX_FILES = 500;

interface Known<Answer> {
  text: string;
  answers: Map<string, Answer>;
  /** How many of the answers the store has. */
  stored: number;
}

/** An answer must survive JSON. */
export function createAnswerCache<Answer>() {
  const files = new Map<string, Known<Answer>>();
  const { shareThrough, store } = createSharing();

  return {
    shareThrough,
    /** The answers so far, by question, to read and to add to. `text` must hold all that they depend on. */
    answersAbout(file: string, text: string): Map<string, Answer> {
      const known = files.get(file);
      if (known?.text === text) return known.answers;
      if (files.size >= MAX_FILES) files.clear();
      const answers = new Map(JSON.parse(store()?.read(file, text) ?? '[]') as [string, Answer][]);
      files.set(file, { text, answers, stored: answers.size });
      return answers;
    },
    /** Of two workers that save answers about one file, the later wins. The other's are then worked out again. */
    save(): void {
      for (const [file, known] of files) {
        if (known.answers.size === known.stored) continue;
        store()?.write(file, known.text, JSON.stringify([...known.answers]));
        known.stored = known.answers.size;
      }
    },
  };
}
