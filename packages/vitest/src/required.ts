// What `require('loopguard/vitest')` gives. Vitest imports its set-up files, so this is somebody else.
import { UsageError } from '@loopguard/core/worker';

throw new UsageError(
  "'loopguard/vitest' cannot be required. For Vitest write test: { setupFiles: ['loopguard/vitest'] }, " +
    "and for Jest write preset: 'loopguard'.",
);
