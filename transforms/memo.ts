/** A `Map` or a `WeakMap`. */
interface Cache<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value that the cache holds for the key. It is made and stored the first time. */
export function memo<K, V>(cache: Cache<K, V>, key: K, make: () => NoInfer<V>): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}
