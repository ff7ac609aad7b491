import sharp from 'sharp';

export const asSharp = ({ data, width, height }) =>
  sharp(data, { raw: { width, height, channels: 4 } });

export const toPng = (pixels) => asSharp(pixels).png().toBuffer();

/** Decodes any picture with libvips: upright, in sRGB, as straight RGBA. */
export async function decode(input) {
  const { data, info } = await sharp(input, { autoOrient: true })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data: new Uint8ClampedArray(data), width: info.width, height: info.height };
}
