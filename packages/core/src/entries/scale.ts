// Loaded by path, when `expectToScale` is first called.
export { checkScale } from '../scale/check-scale';
