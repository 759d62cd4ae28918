import { testScenarios } from '../support/scenario-table';

// These need packages that the repository does not install, or more time than `npm test` has.
testScenarios(import.meta.glob('./scenarios/*.ts', { eager: true }));
