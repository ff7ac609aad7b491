// Every decision on what an image shows, as pure functions.
import { grow, intersect, isEmpty, sameSize, union } from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import type { Layer } from '../chain/layout.js';
import {
  resolutionFor,
  type PlannedStep,
  type Resolution,
  type View,
} from '../chain/preview-plan.js';
import type { Preview } from '../chain/preview.js';
import type { Refusal, RenderRequest } from '../chain/request.js';

/** What an image shows, and for which request. A final picture without a layer is the source. */
export type Shown =
  | { kind: 'nothing'; of?: undefined }
  /** What Fabric gave it. `isLive` if its source is a canvas or a video. */
  | { kind: 'foreign'; of?: undefined; isLive: boolean }
  | { kind: 'preview'; of: RenderRequest; preview: Preview }
  | { kind: 'final'; of: RenderRequest; layer?: Layer };

export const NOTHING_SHOWN: Shown = { kind: 'nothing' };

export type Need =
  | { kind: 'nothing' }
  | { kind: 'cells'; steps: PlannedStep[]; resolution: Resolution }
  | { kind: 'full' };

/** A zoomed-in part ends on multiples of this many cells, so that a short pan needs no new one. */
const PART_STEP = 256;

/** The view that decides among several, such as a canvas's and its overview's: the finest. */
export function finestOf(views: View[]): View | undefined {
  const seen = views.filter(({ visible }) => !visible || !isEmpty(visible));
  const scale = Math.max(...seen.map((view) => view.scale));
  const finest = seen.filter((view) => view.scale === scale);
  const parts = finest.map(({ visible }) => visible);
  const visible =
    parts.every((part) => !!part) && parts.length > 0 ? parts.reduce(union) : undefined;
  return finest[0] && { ...finest[0], visible };
}

/**
 * What a view needs of a request. It depends on nothing else, so neither does a final picture.
 * `steps` is undefined if the chain cannot run on cells.
 */
export function needOf(
  steps: PlannedStep[] | undefined,
  view: View | undefined,
  lazy: boolean,
): Need {
  if (!lazy) return { kind: 'full' };
  if (!view) return { kind: 'nothing' };
  const resolution = steps && resolutionFor(steps, view);
  if (!steps || !resolution) return { kind: 'full' };
  const { factor, region } = resolution;
  if (!region) return { kind: 'cells', steps, resolution };
  const step = PART_STEP * factor;
  const { x, y, width, height } = cellsOver(grow(region, step / 8, step / 8), step);
  const part = { x: x * step, y: y * step, width: width * step, height: height * step };
  const { output } = steps[steps.length - 1].plan;
  return { kind: 'cells', steps, resolution: { factor, region: intersect(part, output) } };
}

/** Whether a picture is the final one for a need. */
export function serves(picture: Shown, request: RenderRequest, need: Need): boolean {
  if (need.kind === 'nothing') return true;
  if (picture.of?.key !== request.key) return false;
  if (picture.kind === 'preview')
    return (
      need.kind === 'cells' &&
      JSON.stringify(picture.preview.finalAt) === JSON.stringify(need.resolution)
    );
  // A result of a source that was still loading has only a part of it.
  return need.kind === 'full' && (request.source.ready || request.stages.length === 0);
}

/** How an image stands with its viewers. */
export interface Exposure {
  /** The image was in the last frame of a screen. */
  isOnScreen: boolean;
  /** This very picture has been drawn there. */
  wasSeen: boolean;
}

/**
 * Whether a picture may be shown while the final one is made. With a blur asked for, a picture of
 * another request may be too sharp. Only an image that is on screen may show one, since a blank
 * would flicker: the picture that it has shown so far, or a blurred one that a drag has overtaken.
 */
export function mayShow(
  picture: Shown,
  request: RenderRequest | Refusal,
  { isOnScreen, wasSeen }: Exposure,
): boolean {
  if (picture.kind === 'nothing' || picture.of?.key === request.key) return true;
  const { of } = picture;
  const isFiltered = !!of?.stages.length;
  if (of && isFiltered && !sameSize(of.source.size, request.source.size)) return false;
  if (!request.hides) return true;
  // Without a filter the element itself is drawn, and it may hold another frame by now.
  const mayHaveMovedOn =
    picture.kind === 'foreign' ? picture.isLive : !isFiltered && of?.source !== request.source;
  return !mayHaveMovedOn && isOnScreen && (wasSeen || !!of?.hides);
}
