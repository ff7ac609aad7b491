// What a file is, from its bytes alone. The browser decides what opens, but it would allocate a
// huge picture before anyone could refuse it, and it never says why it fails.
import { textAt, type Header, type Reader } from './header.js';
import { bmp } from './readers/bmp.js';
import { boxes } from './readers/boxes.js';
import { gif } from './readers/gif.js';
import { ico } from './readers/ico.js';
import { jpeg } from './readers/jpeg.js';
import { jxl } from './readers/jxl.js';
import { png } from './readers/png.js';
import { tiff } from './readers/tiff.js';
import { webp } from './readers/webp.js';

const SIGNATURE_BYTES = 64;

interface Format extends Pick<Header, 'format' | 'advice'> {
  signature: RegExp;
  read?: Reader;
}

/** A format that few browsers decode, or none. */
const rare = (format: string, signature: RegExp, read?: Reader): Format => ({
  format,
  signature,
  read,
  advice: `This browser cannot decode ${format}. Convert the picture to PNG or JPEG.`,
});

const JPEG_XL = {
  format: 'JPEG XL',
  advice: 'This JPEG XL file is damaged or cut off, or this browser cannot decode JPEG XL.',
};

const FORMATS: Format[] = [
  rare('Apple’s CgBI variant of PNG', /^\x89PNG.{8}CgBI/s),
  { format: 'PNG', signature: /^\x89PNG/, read: png },
  { format: 'JPEG', signature: /^\xff\xd8\xff/, read: jpeg },
  { format: 'GIF', signature: /^GIF8[79]a/, read: gif },
  { format: 'WebP', signature: /^RIFF.{4}WEBP/s, read: webp },
  { format: 'AVIF', signature: /^.{4}ftyp(.{4})*?avi[fs]/s, read: boxes },
  { format: 'HEIC', signature: /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s, read: boxes },
  { ...JPEG_XL, signature: /^\xff\n/, read: jxl },
  { ...JPEG_XL, signature: /^\0{3}\fJXL /, read: boxes },
  { format: 'BMP', signature: /^BM.{13}\0{3}/s, read: bmp },
  // eslint-disable-next-line no-control-regex -- The signature is these bytes.
  { format: 'ICO', signature: /^\0\0[\x01\x02]\0[^\0]\0/, read: ico },
  rare('camera raw files', /^(II\*\0.{4}CR|IIRO|IIU\0|FUJIFILMCCD|.{4}ftypcrx )/s),
  rare('TIFF', /^(II[*+]\0|MM\0[*+])/, tiff),
  rare('Photoshop’s PSD', /^8BPS/),
  rare('GIMP’s XCF', /^gimp xcf/),
  rare('JPEG 2000', /^(\0{3}\fjP {2}|\xffO\xffQ)/),
  rare('PDF', /^%PDF-/),
  {
    format: 'gzip',
    // eslint-disable-next-line no-control-regex -- The signature is these bytes.
    signature: /^\x1f\x8b/,
    advice: 'It is compressed with gzip, as an svgz file is. Unpack it, or save it as plain SVG.',
  },
];

export function readHeader(bytes: ArrayBuffer): Header | undefined {
  const view = new DataView(bytes);
  const start = textAt(view, 0, Math.min(SIGNATURE_BYTES, bytes.byteLength));
  const found = FORMATS.find(({ signature }) => signature.test(start));
  if (!found) return undefined;
  const header: Header = { format: found.format, advice: found.advice, pixels: 'whole' };
  try {
    found.read?.(view, header);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return header;
}
