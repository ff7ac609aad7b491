import { FabricImage, FabricObject, type StaticCanvas } from 'fabric';
import { existingSession } from './session.js';

export type Holder = FabricObject | StaticCanvas;

function childrenOf(holder: Holder): FabricObject[] {
  const parent = holder as Partial<StaticCanvas>;
  return [parent.backgroundImage, ...(parent.getObjects?.() ?? []), parent.overlayImage].filter(
    (child) => child !== undefined && child !== null,
  );
}

/** The images that are drawn as part of a canvas or an object. */
export const imagesIn = (holder: Holder): FabricImage[] =>
  holder instanceof FabricImage ? [holder as FabricImage] : childrenOf(holder).flatMap(imagesIn);

/** Those that serve in clip paths. Fabric would not redraw what they clip, so this marks it dirty. */
export function refreshClips(holder: Holder): FabricImage[] {
  const clip = holder.clipPath as FabricObject | undefined;
  const own = clip ? [...imagesIn(clip), ...refreshClips(clip)].filter(existingSession) : [];
  if (own.length > 0 && holder instanceof FabricObject) holder.set('dirty', true);
  return [...own, ...childrenOf(holder).flatMap(refreshClips)];
}
