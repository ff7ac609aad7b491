import { FabricImage, Rect, StaticCanvas } from 'fabric/es';
import {
  applyFiltersAsync,
  BlurGroup,
  GaussianBlur,
  getDefaultPool,
} from 'fabric-gaussian-blur/es';
import { expose } from './expose.js';

// Glass over a black square on white, which is blurred itself: its corner turns light grey.
const square = (fill) =>
  new Rect({ left: 40, top: 40, width: 40, height: 40, strokeWidth: 0, fill });
const canvas = new StaticCanvas(undefined, { width: 80, height: 80, backgroundColor: 'white' });
canvas.add(
  new BlurGroup([square('black')], { blurRadius: 0.5 }),
  new BlurGroup([square('')], { backdropRadius: 5 }),
);
canvas.renderAll();
const [grey] = canvas.getContext().getImageData(20, 20, 1, 1).data;
if (Math.abs(grey - 181) > 4) throw new Error(`The glass is ${grey}`);

expose({ FabricImage, StaticCanvas }, { applyFiltersAsync, GaussianBlur, getDefaultPool });
