import type { Canvas } from 'fabric';
import type { Store } from '../model/store.js';
import type { Sampler } from '../model/text.js';
import type { Overlay } from './overlay.js';
import type { Viewport } from './viewport.js';

/** What shows the picture. */
export interface View {
  canvas: Canvas;
  store: Store;
  viewport: Viewport;
  overlay: Overlay;
}

/** What the tools work on. */
export interface Stage extends View {
  original: () => Sampler;
}
