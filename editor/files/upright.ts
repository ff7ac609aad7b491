// Most browsers ignore the EXIF orientation of a WebP, so the editor turns the picture itself.
import type { ColorSpace } from 'fabric-gaussian-blur';
import { isSideways, turnFor } from '../model/turning.js';
import type { Header } from './header.js';
import { lookTheSame, naturalSizeOf, withElement } from './image-element.js';
import { encode } from './writing.js';

/** The picture turned upright, as a PNG. Undefined if the browser shows the file upright already. */
export function uprightOf(
  file: Blob,
  { orientation, unturned }: NonNullable<Header['turn']>,
  colorSpace: ColorSpace,
): Promise<Blob | undefined> {
  return withElement(file, async (element) => {
    const isIgnored = await withElement(new Blob(unturned), (plain) => lookTheSame(element, plain));
    if (!isIgnored) return undefined;
    const { width, height } = naturalSizeOf(element);
    const size = isSideways(orientation) ? { width: height, height: width } : { width, height };
    return encode({ ...size, colorSpace }, 'image/png', (context) => {
      context.transform(...turnFor(orientation, size));
      context.drawImage(element, 0, 0);
    });
  });
}
