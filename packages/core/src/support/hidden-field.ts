/** A constructor that returns its argument makes a subclass put its private fields on that object. */
export class Existing {
  constructor(object: object) {
    return object;
  }
}

export interface HiddenField<Value> {
  get(object: unknown): Value | undefined;
  set(object: object, value: Value): void;
}

/**
 * Keeps a value with somebody else's object, where no code can tell: it is a private field. A WeakMap would do the
 * same, but makes collecting garbage slow when every request has an entry.
 */
export function createHiddenField<Value>(): HiddenField<Value> {
  return class Field extends Existing {
    #value: Value | undefined;

    static get(object: unknown): Value | undefined {
      return Object(object) === object && #value in (object as object) ? (object as Field).#value : undefined;
    }

    static set(object: object, value: Value): void {
      (#value in object ? object : new Field(object)).#value = value;
    }
  };
}
