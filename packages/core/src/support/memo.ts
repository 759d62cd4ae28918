/** Gives a function that does the work for a key once. With `capacity` keys, it forgets them all. */
export function createMemo<Value>(capacity: number): (key: string, work: () => Value) => Value {
  const values = new Map<string, Value>();
  return (key, work) => {
    if (values.has(key)) return values.get(key)!;
    if (values.size >= capacity) values.clear();
    const value = work();
    values.set(key, value);
    return value;
  };
}

/** Gives a function that works a value out when it is first needed. */
export function once<Value>(compute: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => (known ??= [compute()])[0];
}
