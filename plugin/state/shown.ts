import { sameSize } from '../../src/rect.js';
import type { Layer } from '../render/layout.js';
import type { Preview } from '../render/preview.js';
import type { Snapshot } from './source.js';
import { lastBlurIndex } from './stages.js';
import type { Wanted } from './wanted.js';

/** What an image shows, and for which wanted value. A final picture without a layer is the source. */
export type Shown =
  | { kind: 'nothing'; of?: undefined }
  | { kind: 'preview'; of: Wanted; preview: Preview }
  | { kind: 'final'; of: Wanted; layer?: Layer };

export const NOTHING: Shown = { kind: 'nothing' };

export function canvasesOf(shown: Shown | undefined): HTMLCanvasElement[] {
  const layers =
    shown?.kind === 'preview'
      ? [shown.preview.whole, shown.preview.detail]
      : [shown?.kind === 'final' ? shown.layer : undefined];
  return layers.flatMap((layer) => layer?.canvas ?? []);
}

export interface Situation {
  key: string;
  source: Snapshot;
  blurIsSet: boolean;
  /** The image was drawn in the last frame of its canvas. */
  onScreen: boolean;
  /** With this very picture. */
  wasDrawn: boolean;
}

/**
 * While a blur is set, a picture of other settings may be too sharp. It may be shown only on an
 * image that is on screen: to stay until the next one comes, or as a blurred step of a drag.
 */
export function mayShow(picture: Shown, now: Situation): boolean {
  if (!picture.of || picture.of.key === now.key) return true;
  const { source, stages } = picture.of;
  // The source is drawn from its element, which may hold another picture by now.
  const fits =
    stages.length > 0
      ? sameSize(source.size, now.source.size)
      : source.origin === now.source.origin;
  if (!now.blurIsSet) return fits || stages.length === 0;
  return fits && now.onScreen && (now.wasDrawn || lastBlurIndex(stages) >= 0);
}
