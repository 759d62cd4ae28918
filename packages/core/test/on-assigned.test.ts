import { expect, test } from 'vitest';
import { onAssigned } from '../src/support/on-assigned';

function watched(object = {}) {
  const told = [];
  onAssigned(object, 'route', (value) => told.push(value));
  return { object, told };
}

test('the key is listed from its first assignment, and nothing else ever is', () => {
  const { object, told } = watched();
  expect({ ...object }).toStrictEqual({});
  object.route = '/a';
  expect({ ...object }).toStrictEqual({ route: '/a' });
  expect(told).toEqual(['/a']);
});

test('objects share their accessors, but not their values or listeners', () => {
  const [a, b] = [watched({ route: '/a' }), watched()];
  b.object.route = '/b';
  expect([a.object.route, a.told, b.object.route, b.told]).toEqual(['/a', [], '/b', ['/b']]);
  const [first, second] = [a, b].map(({ object }) => Object.getOwnPropertyDescriptor(object, 'route'));
  expect(first).toEqual(second);
});

test.each([
  ['a proxy', (object) => new Proxy(object, {})],
  ['an heir', (object) => Object.create(object)],
])('an assignment through %s is told and read back', (_, wrap) => {
  const { object, told } = watched();
  const wrapper = wrap(object);
  wrapper.route = '/a';
  expect([wrapper.route, object.route, told]).toEqual(['/a', '/a', ['/a']]);
});

test('a copy of the accessors alone keeps what it is given', () => {
  const { object, told } = watched({ route: '/a' });
  const copy = Object.defineProperty({}, 'route', Object.getOwnPropertyDescriptor(object, 'route'));
  copy.route = '/b';
  expect([copy.route, object.route, told]).toEqual(['/b', '/a', []]);
});
