// The check before Export, Copy and Share.
import { boundsOf } from '../model/area.js';
import { namesOf } from '../model/blur.js';
import { failingHidesOf } from '../model/drawing.js';
import { mendHides } from '../model/edits.js';
import type { Store } from '../model/store.js';
import { ask } from '../page/question.js';
import { drawCrops } from '../rendering/crops.js';

const CROP_SIDE = 96;

/**
 * Asks first if a hide is off or weak. Calls `goOn` within this click, or within the one that
 * answers the question.
 */
export function afterReview(store: Store, goOn: () => void, onCancel?: () => void): void {
  const { picture, edit } = store.work;
  const hides = failingHidesOf(edit);
  if (hides.length === 0) return goOn();
  const names = namesOf(edit);
  const crops = hides.map(({ area }) => ({
    canvas: Object.assign(document.createElement('canvas'), {
      width: CROP_SIDE,
      height: CROP_SIDE,
    }),
    box: boundsOf(area),
  }));
  // The names say enough without the pictures.
  drawCrops(picture, crops).catch(() => undefined);
  const isOne = hides.length === 1;
  ask({
    title: isOne ? 'One hide does not hide' : `${hides.length} hides do not hide`,
    findings: hides.map((hide, index) => ({
      name: names[edit.blurs.indexOf(hide)],
      problem: hide.on ? 'is only lightly blurred' : 'is switched off',
      picture: crops[index].canvas,
    })),
    remedy: {
      label: isOne ? 'Mend it and go on' : 'Mend them and go on',
      run: () => store.apply(mendHides) && goOn(),
    },
    goOn,
    onCancel,
  });
}
