// The usual way in: Node's parser has made an HTTP/1 request, and hands it to its server. Knowing that a request came
// this way saves a third of what following it costs.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { requests } from '../request';
import { Exchange } from './exchange';
import { attachNew } from './messages';

interface Parsed {
  request: IncomingMessage;
  response: ServerResponse;
}

const CHANNEL = 'http.server.request.start';
let parsed: Parsed | undefined;

function noteParsed(message: unknown): void {
  if (!requests.isFollowing()) return;
  parsed = message as Parsed;
  // Before Node 24, a connection keeps the context that its last request left.
  if (requests.innermost()) requests.serveFromHere(undefined);
}

/** Gives the function that stops listening. */
export function listenToParser(): () => void {
  subscribe(CHANNEL, noteParsed);
  return () => void unsubscribe(CHANNEL, noteParsed);
}

/** Call for each event of a server. Gives its `req` and `res` if the parser has just made them. */
export function takeParsed(first: unknown, second: unknown): Parsed | undefined {
  const latest = parsed;
  parsed = undefined;
  return latest && latest.request === first && latest.response === second ? latest : undefined;
}

/** The parser's callback does nothing but hand this request over, so all the rest of it may serve the request. */
export function serveParsed({ request: message, response }: Parsed): void {
  const exchange = new Exchange(message.method ?? '', message.url ?? '/', true);
  attachNew(exchange, message, response);
  requests.serveFromHere(exchange.request);
}
