// Runs in place of Jest's program, and loads it. Beside a loader such as Plug'n'Play's, Node 22 would give the main
// module and all that it loads another `require`, which the hook does not see.
import { createRequire } from 'node:module';

const program = process.argv[1]!;
createRequire(program)(program);
