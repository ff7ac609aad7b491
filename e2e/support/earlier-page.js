// A page that blurs an image and never disposes of it, for a case that then navigates away.
import { FabricImage } from 'fabric';
import { applyFiltersAsync, GaussianBlur } from 'fabric-gaussian-blur';
import { busy } from '../../src/testing/pictures.js';
import { imgOf } from './pixels.js';

window.blurImage = async () => {
  const image = new FabricImage(await imgOf(busy(100, 256)));
  image.filters = [new GaussianBlur({ radius: 2 })];
  await applyFiltersAsync(image);
  return image;
};
