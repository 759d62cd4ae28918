import { staysSmall } from './shared';

const sites = Array.from({ length: 10_000 }, () => `fs.existsSync('.');`);

export default [
  staysSmall({
    name: '10,000 distinct sites',
    runner: 'either',
    alone: true,
    tag: 'long',
    files: { 'src/sites.cjs': `const fs = require('fs');\nexports.visit = () => {\n${sites.join('\n')}\n};` },
    head: `import sites from '../src/sites.cjs';`,
    work: 'sites.visit();',
    has: [/10,?000 blocking calls/, 'src/sites.cjs:3', /9,?9\d\d/],
  }),
];
