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
