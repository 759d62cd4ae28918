// Events that reach a socket.io server.
import { defineHook } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { beginNamed, serveMessage } from '../serve-to-end';

/** `onevent` runs the socket's middleware and all its listeners, those of `onAny` too. */
const asEvent = (original: AnyFunction): AnyFunction =>
  function onevent(...args) {
    const name = () => String((args[0] as { data?: unknown[] }).data?.[0]);
    return serveMessage(beginNamed('socket.io', 'socket.io', name), () =>
      Reflect.apply(original, this, args),
    );
  };

export const socketIo = defineHook({
  name: 'socket.io',
  withoutIt: 'its events are not told apart as requests',
  onModule: ({ exports }, { wrap }) =>
    wrap((exports.Socket as { prototype?: object } | undefined)?.prototype, 'onevent', asEvent),
});
