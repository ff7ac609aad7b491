import { bytesOf, type Reader } from '../header.js';
import { directoryAt } from './tiff-directory.js';

const PROFILE_TAG = 34675;

/** Only the ICC profile of the first picture. The few browsers that decode TIFF judge the rest. */
export const tiff: Reader = (view, header) => {
  for (const { tag, at, isLittleEndian } of directoryAt(view, 0)) {
    if (tag !== PROFILE_TAG) continue;
    const start = view.getUint32(at + 8, isLittleEndian);
    header.colour = bytesOf(view, start, start + view.getUint32(at + 4, isLittleEndian));
  }
};
