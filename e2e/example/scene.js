import { Canvas } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { busy } from '../../src/testing/pictures.js';
import { imgOf } from '../support/pixels.js';

const element = document.body.appendChild(document.createElement('canvas'));
const canvas = new Canvas(element, { width: 320, height: 240 });

const photo = await imgOf(busy(1280, 960, { cell: 80 }));
const filter = new GaussianBlur({ radius: 2, quality: 'precise' });
const image = new BlurImage(photo, {
  left: 160,
  top: 120,
  scaleX: 0.25,
  scaleY: 0.25,
  filters: [filter],
});
canvas.add(image);
const slider = document.body.appendChild(document.createElement('input'));
Object.assign(slider, { type: 'range', ariaLabel: 'Radius' }).addEventListener('input', () => {
  filter.radius = slider.valueAsNumber;
  applyFiltersAsync(image);
});

Object.assign(window, { settled: () => whenSettled(canvas) });
