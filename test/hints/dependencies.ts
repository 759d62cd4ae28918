// Hints for calls inside a dependency, and for the libraries that the repository installs.
import { atStartUp, type Proof } from './proof';

export const PACKAGES = {
  'node_modules/settings/index.js': `
    const fs = require('node:fs');
    exports.readSync = function readSync(file) { return fs.readFileSync(file, 'utf8'); };
    exports.read = (file) => fs.promises.readFile(file, 'utf8');
    exports.sizeSync = function sizeSync(file) { return fs.statSync(file).size; };
    exports.version = () => require('node:child_process').execSync('echo 1', { encoding: 'utf8' });
    const noise = require('node:crypto').createHash('shake256', { outputLength: 4e6 }).digest();
    exports.pack = () => require('node:zlib').gzipSync(noise).length;
    exports.Store = class Store {
      loadSync(file) { return fs.readFileSync(file, 'utf8'); }
      load(file) { return fs.promises.readFile(file, 'utf8'); }
    };`,
  'node_modules/modern/package.json': { type: 'module', main: 'index.js' },
  'node_modules/modern/index.js': [
    "import fs from 'node:fs';",
    'export function listSync(folder) { return fs.readdirSync(folder); }',
    'export async function list(folder) { return fs.promises.readdir(folder); }',
  ].join('\n'),
};

const top = "const settings = require('settings'), file = at('a.txt');";
const ELSEWHERE =
  "settings makes this call: use settings in a worker thread, or once at start-up, in a module's top-level code";

const twin = (title: string, name: string, more: Record<'api' | 'top' | 'blocking', string>): Proof => ({
  ...more,
  title: `in a dependency, whose twin is ${title}`,
  hint: `${more.top === top ? 'settings' : 'modern'}'s ${name}Sync does this: use its ${name}, and wait for its promise or callback`,
  fixes: { twin: `await ${more.blocking.replace('Sync', '')}` },
});

const elsewhere = (name: string) => ({
  top,
  blocking: `settings.${name}()`,
  fixes: {
    'in a worker': `await inWorker(() => require('settings').${name}())`,
    'at start-up': atStartUp(`settings.${name}()`),
  },
});

export const IN_DEPENDENCIES: Proof[] = [
  twin('an export', 'read', { api: 'fs.readFileSync', top, blocking: 'settings.readSync(file)' }),
  twin('a method', 'load', { api: 'fs.readFileSync', top, blocking: 'new settings.Store().loadSync(file)' }),
  twin('in an ES module', 'list', {
    api: 'fs.readdirSync',
    top: "const modern = import('modern');",
    blocking: '(await modern).listSync(at())',
  }),
  {
    api: 'fs.statSync',
    title: 'in a dependency that has no twin, and is quick',
    hint: "settings makes this call, and it is quick: allow it with { package: 'settings', api: 'fs.statSync', underMs: 20 }",
    top,
    blocking: 'settings.sizeSync(file)',
    fixes: { allowed: { run: 'settings.sizeSync(file)', allow: true } },
  },
  {
    api: 'zlib.gzipSync',
    title: 'in a dependency, and slow',
    hint: `${ELSEWHERE}; allow quick calls with { package: 'settings', api: 'zlib.gzipSync', underMs: 20 }`,
    ...elsewhere('pack'),
  },
  {
    api: 'child_process.execSync',
    title: 'in a dependency, where quick is no excuse',
    hint: ELSEWHERE,
    ...elsewhere('version'),
  },
  {
    api: 'fs.readFileSync',
    title: 'in a view engine',
    hint: "call app.enable('view cache'), as NODE_ENV=production does, and app.render each view once at start-up",
    top: `
      fs.writeFileSync(at('home.ejs'), 'Hello, <%= name %>');
      const app = require('express')().set('views', at()).set('view engine', 'ejs');
      const render = () => util.promisify(app.render).call(app, 'home', { name: 'Ada' });`,
    blocking: 'await render()',
    fixes: {
      cached: { top: "app.enable('view cache'); app.render('home', () => {});", run: 'await render()' },
    },
  },
];

/** The usual cost, at which bcryptjs holds the loop for as long as it may. */
const SALT = "'$2b$12$nH.lrSzzk1XS7a94lGccSO'";
const STORED = "'$2b$12$nH.lrSzzk1XS7a94lGccSOfi8Ec5QxFvEbNCGJh1985JyRpmftC.S'";
const BCRYPTS = "const [bcrypt, bcryptjs] = [require('bcrypt'), require('bcryptjs')];";
const PHP_HASHES = 'If a hash starts with $2y$, pass it with $2b$';

function hashing(library: string, name: string, hint: string, args: string, fixedArgs = args): Proof {
  return {
    ...{ api: `${library}.${name}Sync`, hint, top: BCRYPTS },
    blocking: `${library}.${name}Sync('analytical', ${args})`,
    fixes: { bcrypt: `await bcrypt.${name}('analytical', ${fixedArgs})` },
  };
}

const native = (name: string) =>
  `use await bcrypt.${name} from the bcrypt package: bcryptjs.${name} also holds the loop`;

export const PASSWORDS: Proof[] = [
  hashing('bcrypt', 'hash', 'use await bcrypt.hash', SALT),
  hashing('bcrypt', 'compare', 'use await bcrypt.compare', STORED),
  hashing('bcryptjs', 'hash', native('hash'), SALT),
  hashing('bcryptjs', 'compare', `${native('compare')}. ${PHP_HASHES}`, STORED.replace('2b', '2y'), STORED),
];

export const AWAITED_BCRYPTJS: Proof = {
  api: 'stall',
  title: 'in an awaited bcryptjs.hash',
  hint: `the time went into bcryptjs: it holds the loop even when awaited, so use await bcrypt.hash and bcrypt.compare from the bcrypt package. ${PHP_HASHES}`,
  // Its slices end by the clock. With the clock stopped, a busy machine cannot cut them below the limit.
  top: `${BCRYPTS}
    const { now } = Date;
    Date.now = () => 0;`,
  blocking: `await bcryptjs.hash('analytical', ${SALT})`,
  pick: '(hash) => ((Date.now = now), hash)',
  fixes: { bcrypt: `await bcrypt.hash('analytical', ${SALT})` },
};
