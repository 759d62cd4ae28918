// `testEnvironment: 'loopguard/jest/jsdom'`
import { loadEnvironment, withLoopguard } from './with-loopguard';

export default withLoopguard(loadEnvironment('jest-environment-jsdom'));
