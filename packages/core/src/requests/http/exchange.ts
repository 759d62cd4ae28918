// What is known of one HTTP request while it is served.
import { requests, type NameSource, type Request } from '../request';
import { routeNames } from '../route-names';
import { generalize, pathOfUrl } from './paths';

/** How far a framework's routing has come. */
export interface Match {
  pattern: string;
  /** The part of the path that the pattern leaves, as a mount does. */
  rest?: string;
}

export interface Routing {
  /** Asked whenever the route is needed, and for the last time as the request ends. */
  match(): Match | undefined;
}

const verbOf = (method: string) => (/^[a-z-]{1,20}$/i.test(method) ? method.toUpperCase() : 'OTHER');

export function httpRouteName(
  method: string,
  url: string,
  match: Match | undefined,
  names = routeNames,
): string {
  const verb = method === 'GET' || method === 'POST' ? method : verbOf(method);
  const { pattern, rest } = match ?? { pattern: '', rest: pathOfUrl(url) };
  return rest ? names.admit('path', verb, pattern + generalize(rest)) : names.admit('http', verb, pattern);
}

let matchFromInput: ((input: object) => Match | undefined) | undefined;

/** Has `match` asked about each `req` for which no framework has set `routing`. Gives the function that stops this. */
export function matchUnrouted(match: typeof matchFromInput): () => void {
  matchFromInput = match;
  return () => (matchFromInput = undefined);
}

export class Exchange implements NameSource {
  readonly request: Request;
  /** Set by the framework that serves it. */
  routing: Routing | undefined;
  /** Its `req` and `res`. An http2 stream is both. */
  input: object | undefined;
  output: object | undefined;
  /** It was handed the `res` of this other exchange, so that both end with it. */
  sharesOutputWith: Exchange | undefined;
  /** Its `res` was handed to a later exchange. */
  hasHandedOnOutput = false;

  constructor(
    readonly method: string,
    readonly url: string,
    isFromSocket: boolean,
  ) {
    this.request = requests.begin({ kind: 'http', name: this, isFromSocket });
  }

  name(): string {
    const { routing, input } = this;
    return httpRouteName(this.method, this.url, routing ? routing.match() : input && matchFromInput?.(input));
  }
}

/** The exchange that the running code serves directly, until it has ended. */
export function currentExchange(): Exchange | undefined {
  const name = requests.current()?.name;
  return name instanceof Exchange ? name : undefined;
}

/** A response of Node's or of `fetch`, or an http2 stream. */
type Answer = { statusCode?: number; status?: unknown; sentHeaders?: Record<string, unknown> } | undefined;

export function isRefusal(response: unknown): boolean {
  const answer = response as Answer;
  return Number(answer?.statusCode ?? answer?.status ?? answer?.sentHeaders?.[':status']) >= 400;
}
