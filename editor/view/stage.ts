import type { Canvas } from 'fabric';
import type { Store } from '../model/store.js';
import type { Overlay } from './overlay.js';
import type { Viewport } from './viewport.js';

/** What shows the picture, and what the tools work on. */
export interface Stage {
  canvas: Canvas;
  store: Store;
  viewport: Viewport;
  overlay: Overlay;
}
