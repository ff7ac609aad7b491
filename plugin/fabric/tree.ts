// Our objects in a tree of Fabric's, and what the render loop asks of them.
import type { FabricObject, StaticCanvas } from 'fabric';
import type { Size } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';

/** The part of an image or a group that takes part in Fabric's rendering. */
export interface Participant {
  /** Gets ready, before it or a group that may cache it is drawn. */
  prepare(): void;
  /** How far its blur paints past what it blurs, in its own units. */
  readonly reach: Size;
  /** How far all that it blurs or glazes reaches past its box. `knownOnly` leaves out estimates. */
  contentOverflow?(knownOnly: boolean): Size | undefined;
  /** A text that changes when its picture does. */
  readonly key?: string;
  /** True if it shows what lies behind it, which changes without notice. */
  readonly readsBackdrop?: boolean;
  /** Draws the blurred backdrop, before Fabric draws the object. */
  drawUnder?(context: CanvasRenderingContext2D): void;
  /** Takes charge of rendering a group that it is in. */
  renderHolder?(
    holder: FabricObject,
    context: CanvasRenderingContext2D,
    render: (context: CanvasRenderingContext2D) => void,
  ): void;
}

export const participants = hiddenField<Participant>();

/**
 * Each hooked object's hooked children. Through these, our objects are found without visiting the
 * others.
 */
export const branches = hiddenField<Set<FabricObject>>();

export type Holder = FabricObject | StaticCanvas;

export function childrenOf(holder: Holder): FabricObject[] {
  const parent = holder as Partial<StaticCanvas>;
  return [parent.backgroundImage, ...(parent.getObjects?.() ?? []), parent.overlayImage].filter(
    (child) => !!child,
  );
}

/**
 * The object and the hooked ones in it, as far as they are visible. Quick enough for every frame.
 */
export function hookedIn(object: FabricObject): FabricObject[] {
  return object.isNotVisible()
    ? []
    : [object, ...[...(branches.get(object) ?? [])].flatMap(hookedIn)];
}

/** Everything in a canvas or an object, clip paths included. Too slow for every frame. */
export function everyIn(holder: Holder): Holder[] {
  const clipPath = holder.clipPath as FabricObject | undefined;
  return [holder, ...childrenOf(holder).flatMap(everyIn), ...(clipPath ? everyIn(clipPath) : [])];
}

export const participantsOf = (holders: Holder[]): Participant[] =>
  holders.flatMap((holder) => participants.get(holder) ?? []);

/** The visible objects in one that show their backdrop. */
export const panesIn = (object: FabricObject): FabricObject[] =>
  branches.get(object)
    ? hookedIn(object).filter((each) => participants.get(each)?.readsBackdrop)
    : [];
