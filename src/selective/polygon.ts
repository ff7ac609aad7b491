// The border of a polygon under the non-zero rule. Where it overlaps itself, as a lasso does, parts
// of its edges lie inside it, and a feather along those would let the sharp picture through.
import { recentValues } from '../recent.js';
import { norm, segmentOf, type Outline, type Segment } from './distance.js';
import { pointsAsJson } from './points.js';

/** Each crossing cuts two edges, and each piece is tested for being a border. */
const MAX_CROSSINGS = 20_000;
const MAX_BANDS = 256;
/** How far beside an edge its two sides are tested. */
const BESIDE = 1e-6;
const MAX_KEPT_ROWS = 1024;

type Point = [number, number];

interface Edge extends Segment {
  farY: number;
  /** Where other edges cross it, from 0 to 1. */
  cuts: number[];
}

/** Cuts the edges that cross between two heights. Returns how many pairs do. */
function cutEdges(edges: Edge[], top: number, bottom: number, allowed: number): number {
  const spans = edges.map((edge) => {
    const { x, y, dx, dy } = edge;
    const xAt = (height: number, flat: number): number =>
      x + dx * (dy === 0 ? flat : Math.min(1, Math.max(0, (height - y) / dy)));
    const [a, b] = [xAt(top, 0), xAt(bottom, 1)];
    return { edge, left: Math.min(a, b), right: Math.max(a, b) + BESIDE };
  });
  spans.sort((a, b) => a.left - b.left);
  let count = 0;
  for (let i = 0; i < spans.length && count <= allowed; i++) {
    for (let j = i + 1; j < spans.length && spans[j].left <= spans[i].right; j++) {
      const a = spans[i].edge, b = spans[j].edge; // prettier-ignore
      const cross = a.dx * b.dy - a.dy * b.dx;
      const t = ((b.x - a.x) * b.dy - (b.y - a.y) * b.dx) / cross;
      const u = ((b.x - a.x) * a.dy - (b.y - a.y) * a.dx) / cross;
      const y = a.y + t * a.dy;
      if (!(t >= 0 && t <= 1 && u >= 0 && u <= 1 && y >= top - BESIDE && y <= bottom + BESIDE))
        continue;
      const [cutsA, cutsB] = [t > 1e-9 && t < 1 - 1e-9, u > 1e-9 && u < 1 - 1e-9];
      if (cutsA) a.cuts.push(t);
      if (cutsB) b.cuts.push(u);
      if (cutsA || cutsB) count++;
    }
  }
  return count;
}

function trace(points: Point[]): Outline | undefined {
  const edges = points.map((point, index): Edge => {
    const next = points[(index + 1) % points.length];
    return { ...segmentOf(point, next), farY: next[1], cuts: [0, 1] };
  });
  const top = edges.reduce((least, { y }) => Math.min(least, y), Infinity);
  const height = edges.reduce((most, { y }) => Math.max(most, y - top), 0) + 1;
  // Horizontal bands, each with the edges that pass through it.
  const bands = Array.from(
    { length: Math.min(MAX_BANDS, 1 + (edges.length >> 3)) },
    (): Edge[] => [],
  );
  const pitch = height / bands.length;
  const bandAt = (y: number): number => Math.floor((y - top) / pitch);
  for (const edge of edges) {
    const last = bandAt(Math.max(edge.y, edge.farY));
    for (let band = bandAt(Math.min(edge.y, edge.farY)); band <= last; band++)
      bands[band].push(edge);
  }
  let allowed = MAX_CROSSINGS;
  for (const [index, band] of bands.entries()) {
    allowed -= cutEdges(band, top + index * pitch, top + (index + 1) * pitch, allowed);
    if (allowed < 0) return undefined;
  }

  function eachCrossing(y: number, visit: (x: number, turn: number) => void): void {
    for (const edge of bands[bandAt(y)] ?? []) {
      if (edge.y <= y !== edge.farY <= y)
        visit(edge.x + ((y - edge.y) * edge.dx) / edge.dy, Math.sign(edge.dy));
    }
  }

  function isWound(x: number, y: number): boolean {
    let winding = 0;
    eachCrossing(y, (at, turn) => (winding += at < x ? turn : 0));
    return winding !== 0;
  }

  const segments = edges.flatMap(({ x, y, dx, dy, cuts }) => {
    const aside = BESIDE / norm(dx, dy);
    const pointAt = (t: number, side = 0): Point => [
      x + t * dx + side * dy,
      y + t * dy - side * dx,
    ];
    return cuts
      .sort((a, b) => a - b)
      .flatMap((end, index) => {
        const middle = (cuts[index - 1] + end) / 2;
        const isBorder = isWound(...pointAt(middle, aside)) !== isWound(...pointAt(middle, -aside));
        return index > 0 && isBorder ? [segmentOf(pointAt(cuts[index - 1]), pointAt(end))] : [];
      });
  });

  /** For each row, the places where it enters and leaves the polygon. */
  const rows = new Map<number, number[]>();
  function bordersAt(y: number): number[] {
    const crossings: Point[] = [];
    eachCrossing(y, (x, turn) => crossings.push([x, turn]));
    let winding = 0;
    const borders = crossings
      .sort((a, b) => a[0] - b[0])
      .filter(([, turn]) => (winding === 0) !== ((winding += turn) === 0))
      .map(([x]) => x);
    if (rows.size > MAX_KEPT_ROWS) rows.clear();
    rows.set(y, borders);
    return borders;
  }

  function isInside(x: number, y: number): boolean {
    const borders = rows.get(y) ?? bordersAt(y);
    let passed = 0;
    for (let end = borders.length; passed < end;) {
      const middle = (passed + end) >> 1;
      if (borders[middle] < x) passed = middle + 1;
      else end = middle;
    }
    return passed % 2 === 1;
  }
  return { segments, isInside };
}

const recent = recentValues<{ outline?: Outline }>(16);

/** Throws if the polygon crosses itself too often. */
export function polygonOutline(points: Point[], name = 'a polygon'): Outline {
  const { outline } = recent(pointsAsJson(points), () => ({ outline: trace(points) }));
  if (outline) return outline;
  throw new RangeError(`${name} must cross itself at most ${MAX_CROSSINGS} times, got more`);
}

export function checkPolygon(name: string, points: Point[]): void {
  if (points.length ** 2 / 2 > MAX_CROSSINGS) polygonOutline(points, name);
}
