// The loading of saved images, as a promise on every Fabric.
import { FabricImage, util, type Abortable } from 'fabric';
import { wrapMethod } from './wrap.js';

export interface SavedFilter {
  type?: string;
  subFilters?: SavedFilter[];
}

export interface SavedImage {
  filters?: SavedFilter[];
}

/** Decides how a load ends. It may wait, or refuse the image by rejecting. */
export type LoadGuard = (
  loading: Promise<FabricImage>,
  saved: SavedImage,
  signal?: AbortSignal,
) => Promise<FabricImage>;

type Callback = (image: FabricImage | null, failed?: boolean) => void;
type LoadByCallback = (saved: SavedImage, callback: Callback) => void;
type Enliven = (saved: object[], callback: (loaded: never[]) => void, namespace: string) => void;

export const savedTypesOf = (list: SavedFilter[] | undefined): unknown[] =>
  (list ?? []).flatMap((filter) => [filter?.type, ...savedTypesOf(filter?.subFilters)]);

/**
 * Loads an image on Fabric 5, and then its filters. Left to itself, Fabric would throw their errors
 * inside a handler, and never call back.
 */
async function loadOnFabric5(load: LoadByCallback, saved: SavedImage): Promise<FabricImage> {
  const image = await new Promise<FabricImage | null>((resolve) =>
    load({ ...saved, filters: [] }, resolve),
  );
  if (!image) throw new Error('The source of a saved image could not be loaded');
  image.filters = await new Promise((resolve) =>
    (util.enlivenObjects as unknown as Enliven)(
      saved.filters ?? [],
      resolve,
      'fabric.Image.filters',
    ),
  );
  image.applyFilters();
  return image;
}

/** Has `guard` end the load of each saved image for which `concerns` is true. */
export function guardImageLoads(concerns: (saved: SavedImage) => boolean, guard: LoadGuard): void {
  wrapMethod(
    FabricImage as unknown as {
      fromObject(saved: SavedImage, second?: Abortable | Callback): unknown;
    },
    'fromObject',
    (load) => (saved, second) => {
      if (!concerns(saved)) return load(saved, second);
      if (typeof second !== 'function')
        return guard(load(saved, second) as Promise<FabricImage>, saved, second?.signal);
      // Fabric 5 leaves out an object that has failed.
      return void guard(loadOnFabric5(load, saved), saved).then(second, () => second(null, true));
    },
  );
}
