import { BlurPool, crewOf } from '../workers/pool.js';

let pool: BlurPool | undefined;

/** The pool that is used where none is given. A disposed one is replaced. */
export function getDefaultPool(): BlurPool {
  if (!pool || crewOf(pool).signal.aborted) pool = new BlurPool();
  return pool;
}

/** Replaces the default pool, say with one that starts a hosted worker file. */
export function setDefaultPool(replacement: BlurPool): void {
  crewOf(replacement);
  pool = replacement;
}
