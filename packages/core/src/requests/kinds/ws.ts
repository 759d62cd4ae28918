// Messages to a server of the package ws. Every connection goes through `handleUpgrade`, also under `noServer`.
import type { EventEmitter } from 'node:events';
import { defineHook } from '../../hooks/hook';
import { aroundEvents } from '../../patch/around-events';
import type { AnyFunction } from '../../patch/registry';
import { safely } from '../../support/notices';
import { generalize, pathOfUrl } from '../http/paths';
import { beginNamed, serveMessage } from '../serve-to-end';

function followMessages(socket: EventEmitter, url: string): void {
  const path = generalize(pathOfUrl(url));
  aroundEvents(socket, (emit, event) =>
    event === 'message'
      ? serveMessage(
          beginNamed('ws', 'ws', () => path),
          emit,
        )
      : emit(),
  );
}

const followingSockets = (original: AnyFunction): AnyFunction =>
  function handleUpgrade(...args) {
    const [message, , , onSocket] = args as [{ url?: string } | undefined, unknown, unknown, AnyFunction?];
    if (typeof onSocket === 'function') {
      args[3] = function (this: unknown, ...given: unknown[]) {
        safely('following a WebSocket', () => followMessages(given[0] as EventEmitter, message?.url ?? '/'));
        return Reflect.apply(onSocket, this, given);
      };
    }
    return Reflect.apply(original, this, args);
  };

export const ws = defineHook({
  name: 'ws',
  withoutIt: 'its messages are no requests',
  onModule({ exports, file }, { wrap }) {
    // The package's build for browsers has no server.
    if (file === 'browser.js') return 'later';
    // Its ES module takes the class straight from this file.
    const exported =
      file === 'lib/websocket-server.js' ? exports : (exports.WebSocketServer ?? exports.Server);
    const Server = exported as { prototype?: object } | undefined;
    return wrap(Server?.prototype, 'handleUpgrade', followingSockets);
  },
});
