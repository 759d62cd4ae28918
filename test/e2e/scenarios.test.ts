import { testScenarios } from '../support/scenario-table';

testScenarios(import.meta.glob('./scenarios/*.ts', { eager: true }));
