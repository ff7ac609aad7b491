import { bytesOf, textAt, type Reader } from '../header.js';

const PROFILE_TAG = 34675;
const ENTRY_BYTES = 12;

/** Only the ICC profile of the first picture. The few browsers that decode TIFF judge the rest. */
export const tiff: Reader = (view, header) => {
  const isLittle = textAt(view, 0, 2) === 'II';
  const directory = view.getUint32(4, isLittle);
  for (let n = 0; n < view.getUint16(directory, isLittle); n++) {
    const at = directory + 2 + n * ENTRY_BYTES;
    if (view.getUint16(at, isLittle) !== PROFILE_TAG) continue;
    const start = view.getUint32(at + 8, isLittle);
    header.colour = bytesOf(view, start, start + view.getUint32(at + 4, isLittle));
  }
};
