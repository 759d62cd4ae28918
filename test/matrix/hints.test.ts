import { describe } from 'vitest';
import { ADDONS, COMPILED } from '../hints/addons';
import { testProofs } from '../hints/proof';

// Each is named for the install that it needs.
describe('addons', () => testProofs(ADDONS));
describe('native', () => testProofs(COMPILED));
