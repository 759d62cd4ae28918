// On Windows, Jest 29 asks for `loopguard\jest-preset`, which `exports` cannot match.
module.exports = require('./dist/jest-preset.cjs');
