// The one reader of package scripts. The commands start tests by it, and a prune looks for other suites with it.
export { readFile, scriptsIn } from './files';
export { REMOTE, TASK_RUNNER } from './programs';
export { readCommandLine, readScript } from './read-script';
export { RUNNER_NAMES, RUNNERS, runsTests, versionFault, type Runner } from './runner';
export { argsOf, mayStartUnseen, startsOf, unseenStart, type Start, type Step } from './steps';
