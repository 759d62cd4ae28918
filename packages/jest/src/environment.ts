// `testEnvironment: 'loopguard/jest'`
import { loadEnvironment, withLoopguard } from './with-loopguard';

export { withLoopguard };
export default withLoopguard(loadEnvironment('jest-environment-node'));
