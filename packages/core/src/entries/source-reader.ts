// The thread that parses source files for a monitor, and ahead of Vitest's workers.
import { parentPort } from 'node:worker_threads';
import '../busy-waits/wait-loop';
import '../guard/parse-ahead';
import { answerTo, type Message } from '../source/ask';
import '../source/questions';
import '../source/shapes/loop-at';
import '../source/shapes/shape-at';
import '../stalls/likely-call';
import '../stalls/repeated-call';

parentPort!.on('message', (message: Message) => {
  let answer: unknown;
  try {
    answer = answerTo(message);
  } catch {
    // A tree too deep to walk.
  }
  parentPort!.postMessage(answer);
});
