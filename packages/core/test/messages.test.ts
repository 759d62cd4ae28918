import { PassThrough } from 'node:stream';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Exchange } from '../src/requests/http/exchange';
import { attach, exchangeOf } from '../src/requests/http/messages';
import { requests } from '../src/requests/request';

class Message extends PassThrough {}

function begin(input = new Message(), output = new Message()) {
  const exchange = new Exchange('GET', '/orders/7', true);
  attach(exchange, input, output);
  return { exchange, request: exchange.request, input, output };
}

beforeEach(() => requests.follow(true));
afterEach(() => requests.follow(false));

test("a listener runs as a part of its message's request, whichever request emits the event", () => {
  const [first, second] = [begin(), begin()];
  const seen = [];
  for (const message of [first.input, first.output]) message.on('note', () => seen.push(requests.current()));
  first.input.emit('note');
  requests.serve(second.request, () => first.output.emit('note'));
  expect(seen.map((request) => request === first.request)).toEqual([true, true]);
});

test.each(['finish', 'close'])("the response's %s ends the request, and that of req does not", (event) => {
  const { request, input, output } = begin();
  input.emit(event);
  expect(request.endedAt).toBeUndefined();
  Object.assign(output, { statusCode: 404 }).emit(event);
  expect(request).toMatchObject({ endedAt: expect.any(Number), refused: true, name: 'GET /orders/:id' });
});

test('two requests that share a response both end with it', () => {
  const outer = begin();
  const inner = begin(Object.create(outer.input), outer.output);
  outer.output.emit('finish');
  expect([outer, inner].map(({ request }) => typeof request.endedAt)).toEqual(['number', 'number']);
});

test('a copy of req has no exchange, and req has no new property', () => {
  const { exchange, request, input } = begin();
  requests.serve(request, () => {
    expect(exchangeOf(input)).toBe(exchange);
    expect([Object.create(input), undefined, 'text'].map(exchangeOf)).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
  expect(Reflect.ownKeys(input)).toEqual(Reflect.ownKeys(new Message()));
});
