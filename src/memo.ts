/** Returns a cache of the last few values, by key. */
export function recentValues<T>(count: number): (key: string, create: () => T) => T {
  const values = new Map<string, T>();
  return (key, create) => {
    const value = values.get(key) ?? create();
    values.delete(key);
    values.set(key, value);
    if (values.size > count) values.delete(values.keys().next().value as string);
    return value;
  };
}

/**
 * Returns a cache of one value for each owner, which holds while the owner lives and its inputs
 * stay the same.
 */
export function derivedValues<T>(): (owner: object, inputs: unknown[], create: () => T) => T {
  const kept = new WeakMap<object, { inputs: unknown[]; value: T }>();
  return (owner, inputs, create) => {
    const last = kept.get(owner);
    const isSame = last?.inputs.every((input, index) => input === inputs[index]);
    if (last && isSame && last.inputs.length === inputs.length) return last.value;
    const value = create();
    kept.set(owner, { inputs, value });
    return value;
  };
}
