import { nextTask } from '../../workers/shared/async.js';

/** A picture that takes longer to arrive does not hold up the loads after it. */
const MAX_WAIT_MS = 1000;

let earlier: Promise<unknown> = Promise.resolve();

/**
 * Lets loads end in the order in which they began. `loadFromJSON` fills the canvas whenever its
 * objects are there, so otherwise a scene that is slow to blur would replace a newer one.
 * `finish` is given the wait for the earlier loads.
 */
export function inLoadOrder<T, R>(
  loading: Promise<T>,
  finish: (loaded: T, earlierLoads: Promise<unknown>) => Promise<R>,
): Promise<R> {
  const before = earlier;
  const result = loading.then((loaded) => finish(loaded, before));
  const ended = new Promise((resolve) => {
    const timer = setTimeout(resolve, MAX_WAIT_MS);
    const arrived = (): void => {
      clearTimeout(timer);
      resolve(result);
    };
    loading.then(arrived, arrived);
  });
  // The next load ends in a later task, so that the promises around this one have all settled.
  earlier = Promise.allSettled([before, ended]).then(nextTask);
  return result;
}
