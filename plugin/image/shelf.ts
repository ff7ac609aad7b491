// Bounds what lazy images keep while they are off screen.

/**
 * The pixels of the pictures that are kept, enough for a step back in a slideshow. With the cells
 * that they were made from, they take about 64 MB.
 */
const MAX_KEPT_PIXELS = 8_000_000;

export interface Shelved {
  /** 0 while it is on screen. */
  readonly idlePixels: number;
  /** Frees its pictures. It makes them again when it is next drawn. */
  evict(): void;
}

/** The last used comes first. */
let shelved: WeakRef<Shelved>[] = [];

/** Notes that an image has made a picture, and makes room for that. */
export function shelve(newest: Shelved): void {
  let pixels = 0;
  const others = shelved.filter((reference) => {
    const each = reference.deref();
    if (!each || each === newest) return false;
    const { idlePixels } = each;
    pixels += idlePixels;
    const stays = idlePixels === 0 || pixels <= MAX_KEPT_PIXELS;
    if (!stays) each.evict();
    return stays;
  });
  shelved = [new WeakRef(newest), ...others];
}
