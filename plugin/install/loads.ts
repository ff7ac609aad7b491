// Has every load end only when its images have their pictures, so that the old scene stays meanwhile.
import { FabricImage, type FabricObject, type StaticCanvas } from 'fabric';
import { ignore, nextTask } from '../../workers/shared/async.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { browser } from '../../workers/shared/capabilities.js';
import { everyIn } from '../fabric/tree.js';
import { delayLoadedObjects, wrapSceneLoads, wrapSourceLoads } from '../fabric/waiting.js';
import { holdsBlur } from '../filter/gaussian-blur.js';
import { sessionOf, type Session } from '../image/session.js';

/**
 * A load that is not blurring holds up the next one for this long at most. Its download may be
 * slow, and on Fabric 5 one that fails never ends.
 */
const MAX_SCENE_WAIT_MS = 1000;

/** The number of loads that are waiting for their pictures. */
let blurring = 0;

async function whileBlurring(work: Promise<unknown> | undefined): Promise<void> {
  blurring++;
  await work?.catch(ignore);
  blurring--;
}

const sessionsIn = (holder: FabricObject | StaticCanvas): Session[] =>
  everyIn(holder).flatMap((each) => sessionOf(each) ?? []);

function picturesOf(objects: FabricObject[]): Promise<unknown> | undefined {
  const pending = objects.flatMap(sessionsIn).flatMap((session) => session.ready() ?? []);
  return pending.length > 0 ? whileBlurring(Promise.all(pending)) : undefined;
}

const lastLoads = hiddenField<Promise<unknown> | undefined>();

/** Runs an object's loads one after another. Otherwise a slow blur would replace a newer scene. */
function inTurn<T>(target: object, load: () => Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  let endTurn = ignore;
  const turn = new Promise<undefined>((resolve) => (endTurn = () => void resolve(undefined)));
  function start(): Promise<T> {
    timer = setInterval(() => blurring > 0 || end(), MAX_SCENE_WAIT_MS);
    return load();
  }
  function end(): void {
    clearInterval(timer);
    if (lastLoads.get(target) === turn) void lastLoads.set(target, undefined);
    // A task later, so that the application has dealt with this load before the next one ends.
    void nextTask().then(endTurn);
  }
  const before = lastLoads.get(target);
  void lastLoads.set(target, turn);
  return (before ? before.then(start) : start()).finally(end);
}

/** Whether a saved scene, or any part of one, has an image with filters. */
function hasFilters(saved: unknown): boolean {
  if (typeof saved !== 'object' || !saved) return false;
  const { filters, objects, backgroundImage, overlayImage, clipPath } = saved as Record<
    string,
    unknown[] | undefined
  >;
  return (
    !!filters?.length ||
    [objects ?? [], backgroundImage, overlayImage, clipPath].flat().some(hasFilters)
  );
}

export function waitInLoads(): void {
  if (!browser.hasCanvas()) return;
  delayLoadedObjects(picturesOf);
  wrapSceneLoads((canvas, saved, load) => {
    if (!lastLoads.get(canvas) && !hasFilters(saved)) return undefined;
    return inTurn(canvas, () => {
      const replaced = sessionsIn(canvas);
      // Fabric does not dispose the old scene, whose sources would stay in the workers for a minute.
      return load().then(() => replaced.forEach((session) => session.rest()));
    });
  });
  wrapSourceLoads((image, load) => {
    const isOurs = holdsBlur(image.filters) || sessionOf(image)?.picture.request?.stages.length;
    if (sessionOf(image)?.isBlurImage || !(isOurs || lastLoads.get(image))) return undefined;
    return inTurn(image, async () => {
      const loaded = await load();
      if (!loaded) return;
      const { element, set } = loaded;
      // A new source changes the image's size at once, so another image makes its picture first.
      const probe = new FabricImage(element, { filters: image.filters });
      const helper = sessionOf(probe);
      // The image itself meets any error again, and logs it.
      if (helper?.picture.request) await whileBlurring(helper.settle());
      set(() => helper && sessionOf(image)?.picture.takeOver(helper.picture));
      helper?.release();
    });
  });
}
