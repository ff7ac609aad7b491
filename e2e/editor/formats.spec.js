// Which picture files open, as what, and what the others are told.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { build } from 'vite';
import * as samples from '../../editor/files/samples.js';
import { pixelAt, random } from '../../src/testing/pictures.js';
import { decode } from '../support/png.js';
import { ROOT } from '../support/server.js';
import { test } from './editor.js';

const { BMP, changed, encoded, gifWithFramesAt, icoOf, inJxlContainer, join, jxl } = samples;
const { withChunk, word } = samples;
const [PNG, JPEG, GIF, WEBP, AVIF, TIFF] = await Promise.all(
  ['png', 'jpeg', 'gif', 'webp', 'avif', 'tiff'].map((format) => encoded(format)),
);
const PROGRESSIVE = await encoded('jpeg', { progressive: true });
const XMLNS = 'xmlns="http://www.w3.org/2000/svg"';
const RED = [0xcc, 0, 0x33, 255];
const svg = (attributes, body = '') => Buffer.from(`<svg ${XMLNS} ${attributes}>${body}</svg>`);
const rect = (attributes) => `<rect fill="#c03" ${attributes}/>`;
const half = (bytes) => bytes.subarray(0, bytes.length >> 1);

let bundle;

/** Gives the page `openPicture` itself: for its options, and for tables too long to click through. */
async function exposeOpenPicture(page) {
  const lib = { entry: `${ROOT}/editor/files/picture.ts`, name: 'files', formats: ['iife'] };
  bundle ??= await build({ configFile: false, logLevel: 'error', build: { lib, write: false } });
  await page.addScriptTag({ content: bundle[0].output[0].code });
  return async (bytes, options) => {
    const { png, ...result } = await page.evaluate(
      async ([bytes, options]) => {
        try {
          const file = new Blob([new Uint8Array(bytes)]);
          const { decodable, width, height, note, colorSpace } = await window.files.openPicture(
            file,
            '',
            options,
          );
          const element = new Image();
          await new Promise((onload) =>
            Object.assign(element, { onload, src: URL.createObjectURL(decodable) }),
          );
          const canvas = Object.assign(document.createElement('canvas'), { width, height });
          canvas.getContext('2d', { willReadFrequently: true }).drawImage(element, 0, 0);
          return { size: [width, height], note, colorSpace, png: canvas.toDataURL().split(',')[1] };
        } catch (error) {
          return { problem: error.message };
        }
      },
      [[...bytes], options],
    );
    return { ...result, png, pixels: () => decode(Buffer.from(png, 'base64')) };
  };
}

const direct = test.extend({ open: async ({ page }, use) => use(await exposeOpenPicture(page)) });

test('JPEG XL, ICO and a prefixed SVG open in the editor', async ({ editor }) => {
  const prefixed = `<s:svg xmlns:s="http://www.w3.org/2000/svg" width="24" height="10"><s:rect width="24" height="10" fill="#c03"/></s:svg>`;
  const files = {
    'bare.jxl': jxl(),
    'icon.ico': icoOf(
      await sharp(svg('width="24" height="10"', rect('width="24" height="10"')))
        .png()
        .toBuffer(),
    ),
    'prefixed.svg': Buffer.from(prefixed),
  };
  for (const [name, bytes] of Object.entries(files)) {
    await editor.open(bytes, name);
    await editor.type('Radius', 0);
    const pixels = await editor.export();
    expect([pixels.width, pixels.height, pixelAt(pixels, 23, 9)], name).toEqual([24, 10, RED]);
  }
});

test(
  'a project saved as Windows-1252 opens, and says what is wrong with its name',
  { tag: '@long' },
  async ({ editor }) => {
    const text = readFileSync(new URL('../fixtures/project-1.blur.json', import.meta.url), 'utf8');
    await editor.pick('project.json', Buffer.from(text, 'latin1'));
    await expect(editor.note).toContainText('save the file as UTF-8');
  },
);

direct('slack around complete pixel data changes no pixel', { tag: '@long' }, async ({ open }) => {
  const EARLY = /ends early/;
  const mdat = AVIF.indexOf('mdat') - 4;
  const cases = [
    ['BMP, size too large', BMP, changed(BMP, (bytes) => (bytes[2] += 2))],
    ['BMP, last row not padded', BMP, BMP.subarray(0, -2)],
    ['JPEG, no end marker', JPEG, JPEG.subarray(0, -2)],
    ['JPEG, half an end marker', JPEG, JPEG.subarray(0, -1)],
    ['JPEG, zeros for an end', JPEG, join(JPEG.subarray(0, -2), Buffer.alloc(99)), EARLY],
    ['progressive JPEG, no end marker', PROGRESSIVE, PROGRESSIVE.subarray(0, -2)],
    ['GIF, 0 × 0 screen', GIF, Buffer.from(GIF).fill(0, 6, 10)],
    ['GIF, junk for a trailer', GIF, join(GIF.subarray(0, -1), [0, 0, 7])],
    ['GIF, no terminator', GIF, GIF.subarray(0, -2), EARLY],
    [
      'GIF, second frame cut',
      gifWithFramesAt(0),
      gifWithFramesAt(0, 0).subarray(0, -4),
      /animated/,
    ],
    ['PNG, no end chunk', PNG, PNG.subarray(0, -12), EARLY],
    ['PNG, no checksums', PNG, PNG.subarray(0, -20), EARLY],
    ['PNG, last text cut', PNG, join(PNG.subarray(0, -12), word(50), 'tEXtTitle')],
    ['WebP, size too large', WEBP, changed(WEBP, (bytes) => bytes.writeUInt32LE(WEBP.length, 4))],
    ['AVIF, junk at the end', AVIF, join(AVIF, 'junk at the end')],
    ['AVIF, size too large', AVIF, changed(AVIF, (bytes) => bytes.set(word(9999), mdat)), EARLY],
    ['ICO, size too large', PNG, changed(icoOf(PNG), (bytes) => bytes[15]++), EARLY],
    ['JPEG XL in a container', jxl(), inJxlContainer(jxl())],
  ];
  for (const [name, whole, slack, note = /^$/] of cases) {
    const { png, size } = await open(whole);
    expect
      .soft(await open(slack), name)
      .toMatchObject({ png, size, note: expect.stringMatching(note) });
  }
});

direct('a refusal gives the true cause', { tag: '@long' }, async ({ open }) => {
  const chunked = await encoded(
    'png',
    { compressionLevel: 0 },
    { data: Buffer.alloc(40_000, 200), width: 100, height: 100 },
  );
  const firstData = chunked.indexOf('IDAT');
  const firstEnd = firstData + 8 + chunked.readUInt32BE(firstData - 4);
  const wide = await encoded('png', {}, { data: Buffer.alloc(160_000), width: 40_000, height: 1 });
  const cases = [
    [BMP.subarray(0, -3), /BMP file is cut off/],
    [JPEG.subarray(0, -8), /JPEG file is cut off/],
    [PROGRESSIVE.subarray(0, -12), /JPEG file is cut off/],
    [
      PROGRESSIVE.subarray(0, PROGRESSIVE.lastIndexOf(Buffer.of(0xff, 0xda))),
      /JPEG file is cut off/,
    ],
    [chunked.subarray(0, firstEnd), /PNG file is cut off/],
    [GIF.subarray(0, GIF.indexOf(Buffer.of(44, 0, 0, 0, 0)) + 11), /GIF file is cut off/],
    [half(icoOf(PNG)), /ICO file is cut off/],
    [jxl().subarray(0, -9), /JPEG XL file is damaged or cut off/],
    [inJxlContainer(jxl()).subarray(0, -9), /JPEG XL file is damaged or cut off/],
    [gifWithFramesAt(40_000), /too large: 40001 × 1 /],
    [jxl({ width: 40_000 }), /too large: 40000 × 10 /],
    [icoOf(wide), /too large: 40000 × 1 /],
    [svg('width="3000em" height="1em"'), /too large: 48000 × 16 /],
    [withChunk(PNG, 'CgBI', [0x50, 0, 0x20, 6], 8), /cannot decode Apple’s CgBI/],
    [TIFF, /cannot decode TIFF/],
    [join('8BPS', [0, 1], Buffer.alloc(30)), /cannot decode Photoshop’s PSD/],
    [gzipSync(svg('width="8" height="8"')), /gzip, as an svgz/],
    [Buffer.from('<svg width="8" height="8"/>'), /lacks xmlns="http/],
    [svg('', '<use xlink:href="#a"/>'), /SVG is damaged.*line 1.*xlink/],
    [Buffer.from('<html><p><svg></svg></html>'), /not a picture/],
  ];
  for (const [bytes, cause] of cases)
    expect.soft((await open(bytes)).problem, String(cause)).toMatch(cause);
});

direct(
  'declared wide gamuts are opened in P3, and animations get their note',
  { tag: '@long' },
  async ({ open }) => {
    const WIDE = /^display-p3 $/;
    const WIDER = /^display-p3 .*beyond Display P3/;
    const NARROW = /^srgb $/;
    const cicp = (primaries, png = PNG) => withChunk(png, 'cICP', [primaries, 13, 0, 1]);
    const chrm = (...places) =>
      withChunk(PNG, 'cHRM', join(...[31_270, 32_900, ...places].map(word)));
    const profiled = (name, format) => sharp(PNG).withIccProfile(name).toFormat(format).toBuffer();
    // libvips writes no nclx, so it takes the place of a profile.
    const nclx = async (primaries) =>
      changed(await profiled('srgb', 'avif'), (bytes) =>
        bytes.set(join('colrnclx', [0, primaries, 0, 13, 0, 6, 128]), bytes.indexOf('colrrICC')),
      );
    const nameless = changed(await profiled('p3', 'jpeg'), (bytes) =>
      bytes.write('none', bytes.indexOf('desc')),
    );
    const cases = [
      ['cICP, P3', cicp(12), WIDE],
      ['cICP, Rec. 2020', cicp(9), WIDER],
      ['cICP, sRGB', cicp(1), NARROW],
      ['cICP outranks a profile', cicp(1, await profiled('p3', 'png')), NARROW],
      ['cHRM, P3', chrm(68_000, 32_000, 26_500, 69_000, 15_000, 6000), WIDE],
      ['cHRM, Adobe RGB', chrm(64_000, 33_000, 21_000, 71_000, 15_000, 6000), WIDER],
      ['cHRM, sRGB', chrm(64_000, 33_000, 30_000, 60_000, 15_000, 6000), NARROW],
      ['nclx, P3', await nclx(12), WIDE],
      ['nclx, Rec. 2020', await nclx(9), WIDER],
      ['nclx, sRGB', await nclx(1), NARROW],
      ['AVIF with a P3 profile', await profiled('p3', 'avif'), WIDE],
      ['a P3 profile without a name', nameless, WIDE],
      ['an sRGB profile', await profiled('srgb', 'jpeg'), NARROW],
      ['JPEG XL, P3', jxl({ primaries: 11 }), WIDE],
      ['JPEG XL, sRGB', jxl(), NARROW],
      ['JPEG XL, animated', samples.ANIMATED_JXL, /^srgb This picture is animated[^.]*\.$/],
    ];
    for (const [name, bytes, note] of cases) {
      const picture = await open(bytes);
      expect.soft(`${picture.colorSpace} ${picture.note}`, name).toMatch(note);
    }
  },
);

direct(
  'an SVG has the browser’s size, or its first size on request',
  { tag: '@long' },
  async ({ open }) => {
    const cases = [
      [svg('width="20em" height="10em"'), [320, 160], [2000, 1500]],
      [svg('width="20em" height="10em" font-size="10"'), [200, 100], [2000, 1500]],
      [svg('width="2rem" viewBox="0 0 2 1"'), [32, 16], [2000, 1000]],
      [svg('width="40"'), [40, 150], [40, 30]],
      [svg('width="50%" height="30"'), [300, 30], [40, 30]],
      [svg('width="1in" height="6pt"', '<html xmlns="urn:x"/>'), [96, 8], [96, 8]],
      [join(`<!--${' '.repeat(70_000)}-->`, svg('width="8" height="8"')), [8, 8], [8, 8]],
    ];
    for (const [bytes, size, firstSize] of cases) {
      const name = String(bytes).slice(-90);
      expect.soft((await open(bytes)).size, name).toEqual(size);
      expect.soft((await open(bytes, { firstSvgLayout: true })).size, name).toEqual(firstSize);
    }
  },
);

direct(
  'a drawing with no size fills the picture, or its first corner on request',
  { tag: '@long' },
  async ({ open }) => {
    const small = rect('width="40" height="10"');
    const cases = [
      [small, [2000, 500]],
      [rect('x="-50" y="700" width="100" height="800"'), [250, 2000]],
      [rect('width="2" height="1"') + '<style>svg { background: #fff }</style>', [2000, 1000]],
      [rect('width="100%" height="100%"'), [2000, 1000]],
      [rect('width="1e6" height="1e6"'), [2000, 1000]],
    ];
    for (const [body, [width, height]] of cases) {
      const { size, pixels } = await open(svg('', body));
      const picture = await pixels();
      expect
        .soft([size, pixelAt(picture, 0, 0), pixelAt(picture, width - 1, height - 1)], body)
        .toEqual([[width, height], RED, RED]);
    }
    const first = await (await open(svg('', small), { firstSvgLayout: true })).pixels();
    expect([first.width, first.height, pixelAt(first, 39, 9)]).toEqual([2000, 1500, RED]);
    expect([pixelAt(first, 40, 9)[3], pixelAt(first, 39, 10)[3]]).toEqual([0, 0]);
  },
);

test(
  'an SVG runs nothing and fetches nothing while it is measured',
  { tag: '@long' },
  async ({ editor, page }) => {
    const open = await exposeOpenPicture(editor.page);
    const requests = [];
    page.on('request', (request) => /^http/.test(request.url()) && requests.push(request.url()));
    const run = "top.document.title = 'ran'";
    const url = new URL('wanted', page.url());
    const body = `<script>${run}</script><style>@import url(${url});</style>
    <image href="${url}" width="4" height="1" onerror="${run}"/>${rect('width="40" height="10"')}
    <foreignObject width="4" height="1"><img xmlns="http://www.w3.org/1999/xhtml" src="${url}" onerror="${run}"/></foreignObject>`;
    expect((await open(svg(`onload="${run}"`, body))).size).toEqual([2000, 500]);
    expect((await open(svg(`onload="${run}" width="2em" height="1em"`, body))).size).toEqual([
      32, 16,
    ]);
    expect(requests).toEqual([]);
    expect(await page.title()).not.toBe('ran');
  },
);

direct(
  'cut and mutated files end with a picture or a sentence',
  { tag: '@long' },
  async ({ open }) => {
    const next = random(7);
    const below = (count) => Math.floor(next() * count);
    const drawing = svg('width="2em" height="9" viewBox="0 0 4 1"', rect('width="4" height="1"'));
    for (const bytes of [
      PNG,
      JPEG,
      PROGRESSIVE,
      GIF,
      WEBP,
      AVIF,
      BMP,
      icoOf(PNG),
      jxl(),
      drawing,
    ]) {
      for (let run = 0; run < 12; run++) {
        const mutated = changed(
          bytes,
          (copy) => (copy[below(Math.min(200, bytes.length))] ^= 1 << below(8)),
        );
        const { size, problem } = await open(
          run % 2 ? mutated : mutated.subarray(0, below(bytes.length)),
        );
        if (size) expect(Math.min(...size)).toBeGreaterThan(0);
        else expect(problem).toMatch(/^(It is|This|The file|Browsers) .*\.$/);
      }
    }
  },
);
