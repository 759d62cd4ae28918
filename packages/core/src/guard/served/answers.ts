// The ways by which an answer leaves a process.
import { whenLoaded } from '../../patch/built-in-loads';
import { replace } from '../../patch/registry';

const prototypeOf = (exports: object, name: string) =>
  (Reflect.get(exports, name) as { prototype: object }).prototype;

/** Calls `listener` before anything is handed to the system that may be an answer. */
export function beforeAnswers(listener: () => void): void {
  function before(owner: object, method: string, isAnswer: (self: unknown) => boolean = () => true): void {
    replace(
      owner,
      method,
      (original) =>
        function (...args) {
          if (isAnswer(this)) listener();
          return Reflect.apply(original, this, args);
        },
    );
  }

  // HTTP/1, WebSockets, and the standard output of an MCP server.
  whenLoaded('net', (net) => {
    for (const method of ['_write', '_writev']) before(prototypeOf(net, 'Socket'), method);
  });
  // HTTP/2 writes to its socket natively, and Node does not export the class of its streams.
  whenLoaded('stream', (stream) =>
    before(prototypeOf(stream, 'Duplex'), 'end', (self) => 'pushStream' in Object(self)),
  );
  // A forked process that does jobs for its parent.
  before(process, 'send');
}
