// A case is written once. Node lists it, and every engine runs it in a page of its own.
export const cases = new Map();

/**
 * Options: `csp`, a policy for the page; `chromiumOnly`, for a case that needs `gc()` or the like;
 * `fabrics`, for one that does not run on all three; `long`, for one that `npm test` leaves out.
 */
export function test(name, run, options = {}) {
  if (cases.has(name)) throw new Error(`Two cases are named "${name}"`);
  cases.set(name, { name, run, fabrics: ['fabric7', 'fabric6', 'fabric5'], ...options });
}

/** A `test` with options that all of a file's cases share. */
export const testWith = (shared) => (name, run, options) =>
  test(name, run, { ...shared, ...options });

/** For a case that needs `BlurImage`, `BlurGroup` or a part of Fabric 6. */
export const FROM_FABRIC_6 = { fabrics: ['fabric7', 'fabric6'] };

/** For a case that uses no Fabric, so that one run is enough. */
export const WITHOUT_FABRIC = { fabrics: ['fabric7'] };

/** For a case that is written for each kind of image. */
export const fabricsFor = (Kind) => (Kind.type === 'BlurImage' ? FROM_FABRIC_6 : {});

/** Counts the calls of a method from now on. */
export function spyOn(object, name) {
  const original = object[name];
  const spy = { calls: 0 };
  object[name] = function (...parts) {
    spy.calls++;
    return original.apply(this, parts);
  };
  return spy;
}

/** From now on, the page's timers of a second or more run `factor` times as fast. */
export function speedUpTimers(factor) {
  for (const name of ['setTimeout', 'setInterval']) {
    const original = window[name];
    window[name] = (callback, ms) => original(callback, ms >= 1000 ? ms / factor : ms);
  }
}
