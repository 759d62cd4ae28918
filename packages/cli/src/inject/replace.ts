type Call = (this: unknown, ...args: unknown[]) => unknown;

/** Puts `handle` in the place of a function. The result undoes that, also where another wrapper has gone on top. */
export function replace(
  holder: object,
  name: string,
  handle: (args: unknown[], call: () => unknown, self: unknown) => unknown,
): () => void {
  const functions = holder as Record<string, Call>;
  const original = functions[name]!;
  const handler: ProxyHandler<Call> = {
    apply: (_, self, args: unknown[]) => handle(args, () => original.apply(self, args), self),
  };
  const replacement = (functions[name] = new Proxy(original, handler));
  return () => {
    delete handler.apply;
    if (functions[name] === replacement) functions[name] = original;
  };
}
