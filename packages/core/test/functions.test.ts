import path from 'node:path';
import { expect, test } from 'vitest';
import { placeAt } from '../src/source/outline';
import { folderWith } from './folder';

function namesAt(source, name = 'a.ts') {
  const lines = source.slice(0, source.indexOf('HERE')).split('\n');
  return placeAt(path.join(folderWith({ [name]: source }), name), lines.length, lines.at(-1).length + 1)
    ?.names;
}

test.each([
  ['function load() { HERE }', 'load'],
  ['const load = async <T>(a: T) => HERE', 'load'],
  ['const load = (() => HERE) satisfies Loader', 'load'],
  ['function load() { setTimeout(() => [].map(function () { HERE })) }', 'load'],
  ['function outer() { function inner() {} HERE }', 'outer'],
  ['function outer() { const inner = () => HERE }', 'inner'],
  ['class Store { load() { HERE } }', 'Store.load'],
  ['class Store { load = () => HERE }', 'Store.load'],
  ['class Store { static #load() { HERE } }', 'Store.#load'],
  ['class Store { get size() { HERE } }', 'Store.size'],
  ['class Store { constructor(@Inject() a) { HERE } }', 'Store.constructor'],
  ['class Store { constructor() { this.load = () => HERE } }', 'Store.load'],
  ['class Store { @Cached(() => 1) load() { HERE } }', 'Store.load'],
  ['const Store = class { load() { HERE } }', 'Store.load'],
  ['const store = { load() { HERE } }', 'store.load'],
  ['const app = { store: { load: () => HERE } }', 'store.load'],
  ['Store.prototype.load = function () { HERE }', 'Store.load'],
  ['exports.load = () => HERE', 'load'],
  ['module.exports = { load() { HERE } }', 'load'],
  ['module.exports = function () { HERE }', 'default'],
  ['export default async () => HERE', 'default'],
  ['export default function load() { HERE }', 'load'],
  ['app.get("/", () => HERE)', '<anonymous>'],
  ['\uFEFFconst emoji = "😀";\r\nfunction load() {\r\n HERE }', 'load'],
])('%s is in %s', (source, expected) => expect(namesAt(source)[0]).toBe(expected));

test('a method also goes by its bare name', () => {
  expect(namesAt('class Store { load() { HERE } }')).toEqual(['Store.load', 'load']);
});

test.each([
  ['const load = (a: string): void => { HERE }', 'types'],
  ['class A { @logged load() { HERE } }', 'decorators'],
  ['let a; let a; function load() { HERE }', 'a mistake that leaves the tree whole'],
])('a .js file is read: %s has %s', (source) => {
  expect(namesAt(source, 'a.js')).toContain('load');
});

test('JSX and Flow parse, and another language gives no name', () => {
  expect(namesAt('const Page = () => <p>{HERE}</p>', 'a.jsx')).toEqual(['Page']);
  expect(namesAt('function load(a: ?string) { HERE }', 'a.js')).toEqual(['load']);
  expect(namesAt('load = -> HERE ???', 'a.coffee')).toBeUndefined();
});
