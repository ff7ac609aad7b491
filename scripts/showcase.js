// The README's picture: three crops of the editor's sample. It runs in a page.
import { FabricText, Rect, StaticCanvas } from 'fabric';
import { BlurGroup, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';

const WIDTH = 560;
const HEIGHT = 560;
const GAP = 12;
const CAPTION = 56;
const TOP_LEFT = { originX: 'left', originY: 'top' };
const TEXT = { fontFamily: 'sans-serif', fontWeight: 'bold', fill: '#fff' };

/** The large boat's sails, hull and mast, around its own origin. */
const BOAT = [
  [
    [-10, -16],
    [-10, -290],
    [-47, -226],
    [-77, -161],
    [-101, -91],
    [-118, -16],
  ],
  [
    [10, -16],
    [10, -250],
    [52, -188],
    [83, -131],
    [106, -73],
    [120, -16],
  ],
  [
    [-125, 0],
    [135, 0],
    [113, 24],
    [85, 36],
    [-100, 36],
  ],
  [
    [-3, 0],
    [-3, -305],
    [3, -305],
    [3, 0],
  ],
].map((points) => ({
  type: 'polygon',
  points: points.map(([x, y]) => [1180 + 1.05 * x, 1230 + 1.05 * y]),
}));

const PANELS = [
  {
    title: 'Background blur',
    crop: { cropX: 800, cropY: 520, width: 900, height: 900 },
    blur: { radius: 14, mask: { shapes: BOAT, invert: true, isolate: true } },
  },
  {
    title: 'A hidden area',
    crop: { cropX: 180, cropY: 520, width: 760, height: 760 },
    blur: {
      radius: 30,
      mask: { shapes: [{ type: 'rect', x: 400, y: 760, width: 320, height: 230 }] },
    },
  },
  {
    title: 'Frosted glass',
    crop: { cropX: 780, cropY: 200, width: 1120, height: 1120 },
    blur: { radius: 0 },
  },
];

export async function drawShowcase(url) {
  const canvas = new StaticCanvas(undefined, {
    width: 3 * WIDTH + 2 * GAP,
    height: HEIGHT + CAPTION,
    backgroundColor: '#131417',
  });
  for (const [index, { title, crop, blur }] of PANELS.entries()) {
    const left = index * (WIDTH + GAP);
    const scale = WIDTH / crop.width;
    const image = await BlurImage.fromURL(url, {}, { filters: [new GaussianBlur(blur)] });
    canvas.add(
      image.set({ ...TOP_LEFT, ...crop, left, top: 0, scaleX: scale, scaleY: scale }),
      new FabricText(title, {
        ...TOP_LEFT,
        ...TEXT,
        left: left + 16,
        top: HEIGHT + 13,
        fontSize: 26,
      }),
    );
  }
  const pane = new Rect({ width: 370, height: 200, rx: 28, fill: '#fff2', stroke: '#fff8' });
  const place = { ...TOP_LEFT, left: 2 * (WIDTH + GAP) + 40, top: 110 };
  canvas.add(new BlurGroup([pane], { ...place, backdropRadius: 12 }));
  const bar = new Rect({ width: WIDTH, height: 200, fill: '', strokeWidth: 0 });
  canvas.add(
    new BlurGroup([bar], {
      ...TOP_LEFT,
      left: 2 * (WIDTH + GAP),
      top: HEIGHT - 200,
      backdropRadius: 14,
      backdropSaturation: 1.15,
      backdropEdge: 'mirror',
      focus: { type: 'band', x: 0, y: 0, width: WIDTH, height: 1, falloff: 170 },
    }),
  );
  await whenSettled(canvas);
  return canvas.toDataURL();
}
