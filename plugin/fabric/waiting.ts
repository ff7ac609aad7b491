// Lets Fabric's loaders wait. Fabric 5 calls back where later versions promise.
import { FabricImage, FabricObject, util, type ImageSource, type StaticCanvas } from 'fabric';
import { canvases } from './drawing.js';
import { images, isVersion5, quietly } from './image-fields.js';
import { isDisposed } from './repaint.js';
import { wrapMethod, type AnyMethod } from './wrap.js';

type SavedScene = Record<string, unknown>;

/** Wraps a method whose signature differs between Fabric's versions, or that only some have. */
function wrap<T extends object>(
  owner: T,
  name: string,
  wrapper: (inherited: AnyMethod, self: T) => AnyMethod,
): void {
  wrapMethod(owner as Record<string, AnyMethod>, name, wrapper as never);
}

/** Fabric 5 asks an image for its element while it sets it up, only to measure and label that. */
export function quietenSetUp(): void {
  for (const name of isVersion5 ? ['_initElement', '_setWidthHeight'] : [])
    wrap(
      images,
      name,
      (inherited, image) =>
        (...parts) =>
          quietly(image, () => inherited(...parts)),
    );
}

/** Has the loaders of objects hand them over only after `waitFor`, if that gives a promise. */
export function delayLoadedObjects(
  waitFor: (objects: FabricObject[]) => Promise<unknown> | undefined,
): void {
  const waitOn = (loaded: unknown): Promise<unknown> | undefined =>
    waitFor([loaded].flat().filter((each) => each instanceof FabricObject) as FabricObject[]);
  const delayed =
    (callback: AnyMethod): AnyMethod =>
    (loaded, ...rest) => {
      const wait = waitOn(loaded);
      return wait ? void wait.then(() => callback(loaded, ...rest)) : callback(loaded, ...rest);
    };
  const delay =
    (load: AnyMethod): AnyMethod =>
    (...parts) => {
      if (!isVersion5)
        return (load(...parts) as Promise<unknown>).then(
          async (loaded) => (await waitOn(loaded), loaded),
        );
      const at = parts.findIndex((part) => typeof part === 'function');
      return load(
        ...parts.map((part, index) => (index === at ? delayed(part as AnyMethod) : part)),
      );
    };
  wrap(FabricImage, 'fromObject', delay);
  wrap(FabricImage, 'fromURL', delay);
  // A subclass may have a `fromObject` of its own, as on Fabric 5 it must.
  wrap(images, 'clone', delay);
  if (isVersion5) wrap(util, 'enlivenObjects', delay);
  // A canvas may be disposed while it waits.
  wrap(
    canvases,
    '_enlivenObjects',
    (enliven, canvas) => (saved, callback, reviver) =>
      enliven(
        saved,
        (loaded: unknown) => isDisposed(canvas) || (callback as AnyMethod)(loaded),
        reviver,
      ),
  );
}

/**
 * Loads a scene on Fabric 5. That clears the canvas before it starts on the background and the
 * overlay, so those are loaded beforehand.
 */
function loadSceneOnFabric5(
  load: AnyMethod,
  saved: SavedScene,
  callback?: AnyMethod,
  reviver?: unknown,
): Promise<unknown> {
  const names = ['backgroundImage', 'overlayImage'].filter((name) => saved[name]);
  const scene = { ...saved };
  let done: AnyMethod;
  const loaded = new Promise((resolve) => (done = resolve));
  // Not in a promise, so that Fabric's errors reach the caller as they always have.
  function loadNext(): void {
    const name = names.pop();
    if (!name) return void load(scene, () => (done(), callback?.()), reviver);
    (util.enlivenObjects as AnyMethod)([saved[name]], ([object]: unknown[]) => {
      scene[name] = object;
      loadNext();
    });
  }
  loadNext();
  return loaded;
}

/** Lets `manage` decide when `loadFromJSON` starts. If that returns nothing, Fabric loads as ever. */
export function wrapSceneLoads(
  manage: (
    canvas: StaticCanvas,
    saved: SavedScene,
    load: () => Promise<unknown>,
  ) => Promise<void> | undefined,
): void {
  wrap(canvases, 'loadFromJSON', (load, canvas) => (json, ...rest) => {
    const saved = (typeof json === 'string' && json ? JSON.parse(json) : json) as SavedScene;
    if (!saved) return load(json, ...rest);
    if (!isVersion5) {
      const loading = manage(canvas, saved, async () => await load(saved, ...rest));
      return loading?.then(() => canvas) ?? load(saved, ...rest);
    }
    const [callback, reviver] = rest as [AnyMethod?, unknown?];
    const loading = manage(canvas, saved, () => loadSceneOnFabric5(load, saved, callback, reviver));
    return loading ? canvas : load(saved, ...rest);
  });
  wrap(canvases, '__setBgOverlay', (set, canvas) => (name, value, loaded, callback) => {
    if (!(value instanceof FabricObject)) return set(name, value, loaded, callback);
    Object.assign(canvas, { [name as string]: value });
    return set(name, undefined, loaded, callback);
  });
}

/** A source that has been loaded. `set` gives it to the image, and calls `then` before the application. */
interface LoadedSource {
  element: ImageSource;
  set: (then: () => void) => void;
}

/** Splits `setSrc` into loading and setting. If `manage` returns nothing, Fabric does both as ever. */
export function wrapSourceLoads(
  manage: (
    image: FabricImage,
    load: () => Promise<LoadedSource | undefined>,
  ) => Promise<void> | undefined,
): void {
  wrap(images, 'setSrc', (setSrc, image) => (src, ...rest) => {
    const options = rest[isVersion5 ? 1 : 0] as
      { crossOrigin?: 'anonymous'; signal?: AbortSignal } | undefined;
    const { crossOrigin, signal } = options ?? {};
    async function load(): Promise<LoadedSource> {
      const element = await util.loadImage(src as string, options);
      const set = (then: () => void): void => {
        signal?.throwIfAborted();
        if (crossOrigin !== undefined) image.set({ crossOrigin });
        image.setElement(element);
        then();
      };
      return { element, set };
    }
    async function loadOnFabric5(): Promise<LoadedSource | undefined> {
      const element = await new Promise<ImageSource | null>((resolve) =>
        (util.loadImage as AnyMethod)(src, resolve, null, crossOrigin),
      );
      // Fabric fails again, and tells the application in its own way.
      if (!element) return void setSrc(src, ...rest);
      const set = (then: () => void): void => {
        image.setElement(element, options as object);
        then();
        image._setWidthHeight();
        (rest[0] as AnyMethod | undefined)?.(image, false);
      };
      return { element, set };
    }
    const loading = manage(image, isVersion5 ? loadOnFabric5 : load);
    if (!loading) return setSrc(src, ...rest);
    return isVersion5 ? image : loading;
  });
}
