import * as main from 'fabric-gaussian-blur';
import * as es from 'fabric-gaussian-blur/es';
import * as esFilter from 'fabric-gaussian-blur/es/filter';
import * as filter from 'fabric-gaussian-blur/filter';
import { BlurPool } from 'fabric-gaussian-blur/workers';
import './main.js';

for (const [whole, part] of [
  [main, filter],
  [es, esFilter],
]) {
  const others = Object.keys(whole)
    .filter((name) => whole[name] !== part[name])
    .sort();
  if (String(others) !== 'BlurGroup,BlurImage') throw new Error(`The entries differ in ${others}`);
  if (part.BlurPool !== BlurPool || part.getDefaultPool() !== main.getDefaultPool())
    throw new Error('There are two pools');
}
