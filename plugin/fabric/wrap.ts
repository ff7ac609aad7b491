export type AnyMethod = (...args: unknown[]) => unknown;

function isEnumerable(object: object, name: PropertyKey): boolean {
  for (const key in object) if (key === name) return true;
  return false;
}

/**
 * Wraps a method of an object, a prototype or a class. An inherited method is looked up at each
 * call, so that later patches to its own class still run. Returns a function that takes the wrap off.
 */
export function wrapMethod<T extends object, K extends keyof T>(
  object: T,
  name: K,
  wrap: (inherited: T[K], self: T) => T[K],
): () => void {
  // Fabric's versions, and its custom builds, lack some methods.
  if (!(name in object)) return () => undefined;
  const before = Object.getOwnPropertyDescriptor(object, name);
  const own = before?.value as AnyMethod | undefined;
  Object.defineProperty(object, name, {
    value(this: T, ...args: unknown[]) {
      const inherited = own ?? ((Object.getPrototypeOf(object) as T)[name] as AnyMethod);
      return (wrap(inherited.bind(this) as T[K], this) as AnyMethod)(...args);
    },
    // The method stays enumerable for `for…in`, by which Fabric's `util.object.clone` copies.
    enumerable: isEnumerable(object, name),
    configurable: true,
    writable: true,
  });
  return () => void (before ? Object.defineProperty(object, name, before) : delete object[name]);
}

/** Gives an object other values while `run` runs, without telling Fabric. */
export function withValues<T extends object, R>(object: T, values: Partial<T>, run: () => R): R {
  const before = Object.keys(values).map((key) => [key, object[key as keyof T]]);
  Object.assign(object, values);
  try {
    return run();
  } finally {
    Object.assign(object, Object.fromEntries(before));
  }
}

/** The prototype that defines a method. Under `fabric/node`, the exported classes only inherit it. */
export function ownerOf<T extends object>(object: T, name: keyof T): T {
  const parent = Object.getPrototypeOf(object) as T | null;
  return Object.hasOwn(object, name) || !parent ? object : ownerOf(parent, name);
}
