/** A value that is kept on objects of other people's classes. */
export interface HiddenField<T> {
  get(object: object): T | undefined;
  set(object: object, value: T): T;
}

/**
 * Unlike a WeakMap or a private field, it is also found through a proxy such as Vue's `reactive`.
 * The value lies in a closure, because such a proxy wraps the objects that it hands out.
 */
export function hiddenField<T>(): HiddenField<T> {
  const key = Symbol();
  return {
    get: (object) => (object as Record<symbol, (() => T) | undefined>)[key]?.(),
    set(object, value) {
      Object.defineProperty(object, key, { value: () => value, configurable: true });
      return value;
    },
  };
}
