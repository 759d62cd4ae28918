// Calls of a tool on a server of the Model Context Protocol's SDK, over any transport.
import { defineHook } from '../../hooks/hook';
import type { AnyFunction } from '../../patch/registry';
import { beginNamed, serveMessage } from '../serve-to-end';

function toolOf(message: unknown): string | undefined {
  const { method, params } = message as { method?: string; params?: { name?: unknown } };
  return method === 'tools/call' && typeof params?.name === 'string' ? params.name : undefined;
}

const asToolCall = (original: AnyFunction): AnyFunction =>
  function (...args) {
    const request = beginNamed('mcp', 'mcp', () => toolOf(args[0]));
    return serveMessage(request, () => Reflect.apply(original, this, args));
  };

export const mcp = defineHook({
  name: 'the MCP SDK',
  packages: ['@modelcontextprotocol/sdk', '@modelcontextprotocol/server'],
  esModules: 'inner',
  withoutIt: 'calls of its tools are no requests',
  onModule({ exports, file, package: copy }, { wrap, expectHold }) {
    const Protocol = exports.Protocol as { prototype?: object } | undefined;
    // Version 1 has no main module.
    if (/\/server\/(index|mcp)\.js$/.test(file)) expectHold(copy);
    return wrap(Protocol?.prototype, '_onrequest', asToolCall);
  },
});
