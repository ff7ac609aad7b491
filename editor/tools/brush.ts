import { Point } from 'fabric';
import { byId, clamp, enable, onClick } from '../dom.js';
import type { Stroke } from '../edit.js';
import type { Picture } from '../files/picture.js';
import { lengthControl } from '../panel/length-control.js';
import type { Desk, Tool } from './tool.js';

/** Points nearer than this share of the brush add nothing that shows. */
const SPACING = 1 / 12;

export function brushTool({ store, viewport }: Desk): Tool {
  const ring = byId('ring');
  let width = 1;
  let sizedFor: Picture | undefined;
  let place: Point | undefined;
  let keyStroke: ((to: Point) => void) | undefined;

  function hover(at: Point | undefined): void {
    place = at;
    ring.hidden = !at;
    if (!at) return;
    const { x, y } = viewport.toScreen(at);
    const side = `${width * viewport.zoom}px`;
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px`, width: side, height: side });
  }

  function press(at: Point): (to: Point) => void {
    const { strokes } = store.edit;
    let points: Stroke['points'] = [];
    const extend = (to: Point): void => {
      const last = points.at(-1);
      if (
        last &&
        to.distanceFrom(new Point(...last)) < Math.min(SPACING * width, 6 / viewport.zoom)
      )
        return;
      points = [...points, [Math.round(10 * to.x) / 10, Math.round(10 * to.y) / 10]];
      store.change({ strokes: [...strokes, { type: 'stroke', points, width }] });
    };
    extend(at);
    return extend;
  }

  const showWidth = lengthControl('brush', {
    min: 1,
    max: 2000,
    knee: 20,
    onChange: (value) => showWidth((width = value)),
  });
  onClick('clear-strokes', () => store.commit({ strokes: [] }));
  byId('stage').addEventListener('keyup', ({ shiftKey }) => shiftKey || (keyStroke = undefined));
  byId('stage').addEventListener('blur', () => (keyStroke = undefined));
  viewport.watch(() => hover(place));
  store.watch(() => {
    const { picture, edit } = store.work;
    if (picture !== sizedFor)
      showWidth((width = Math.ceil(Math.min(picture.width, picture.height) / 10)));
    sizedFor = picture;
    enable('clear-strokes', edit.strokes.length > 0);
    if (edit.mode !== 'brush') hover(undefined);
  });

  return {
    press,
    hover,
    nudge({ step, shift }) {
      const { picture } = store.work;
      const from = place ?? viewport.centre;
      const to = new Point(
        clamp(from.x + step.x, 0, picture.width),
        clamp(from.y + step.y, 0, picture.height),
      );
      if (shift) (keyStroke ??= press(from))(to);
      hover(to);
      return true;
    },
  };
}
