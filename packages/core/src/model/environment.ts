// The environment variables through which commands and reporters speak to workers.

/** Set by commands that gather findings: tests are guarded in every mode, and findings fail and print nothing. */
export const COLLECT_ENV = 'LOOPGUARD_COLLECT';

/** Set by `scan` beside that: CPU work is measured too, as advisories. */
export const ADVISE_ENV = 'LOOPGUARD_ADVISE';

/** Set by those commands: a file to which any process of the run appends events, one JSON value a line. */
export const EVENTS_ENV = 'LOOPGUARD_EVENTS';

/** Set by the user: the file or folder that a run's report goes to. */
export const REPORT_ENV = 'LOOPGUARD_REPORT';

/** Set by the Jest reporter: a folder into which each test file writes its record, under any `.json` name. */
export const RECORDS_ENV = 'LOOPGUARD_RECORDS';

/** Set by the Jest reporter: the runner's top-level root, which a project's worker cannot see. */
export const TOP_ROOT_ENV = 'LOOPGUARD_TOP_ROOT';

/** Set by the Vitest plugin: a private folder in which the workers of a run share compiled code and what they know of sources. */
export const CODE_CACHE_ENV = 'LOOPGUARD_CODE_CACHE';
