import type { Canvas } from 'fabric';
import type { Store } from '../model/store.js';
import type { Sampler } from '../model/text.js';
import type { Markings } from './overlay.js';
import type { Viewport } from './viewport.js';

/** What shows the picture. */
export interface PictureView {
  canvas: Canvas;
  store: Store;
  viewport: Viewport;
  overlay: Markings;
}

/** What the tools work on. */
export interface Stage extends PictureView {
  original: () => Sampler;
}
