// The matrix runs these on each version of Node.
import { NODE_CALLS } from '../hints/node-calls';
import { NODE_OTHERS } from '../hints/node-others';
import { testProofs } from '../hints/proof';

testProofs([...NODE_CALLS, ...NODE_OTHERS]);
