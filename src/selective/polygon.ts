// The border of a polygon under the non-zero rule. Where it overlaps itself, as a lasso does, parts
// of its edges lie inside it, and a feather along those would let the sharp picture through.
import { derivedValues, recentValues } from '../memo.js';
import { norm, segmentOf, type Outline, type Segment } from './distance.js';
import { pointsAsJson, type Points } from './points.js';

/** Each crossing cuts two edges, and each piece is tested for being a border. */
const MAX_CROSSINGS = 20_000;
/** Of all the polygons in a mask: see `tangleOf`. A test takes a few nanoseconds. */
export const MAX_TANGLE = 300_000_000;
const TESTS_TO_FIND_CROSSINGS = 4;
const MAX_BANDS = 256;
/** How far beside an edge its two sides are tested. */
const BESIDE = 1e-6;
/** An edge that passes further from a point than this, in both axes, passes its two sides alike. */
const APART = 1e-4;
const MAX_KEPT_ROWS = 1024;

interface Edge {
  x: number;
  y: number;
  dx: number;
  dy: number;
  farY: number;
  top: number;
  bottom: number;
  slope: number;
  /** How often the polygon runs along it: down, or if negative up. */
  turns: number;
  /** Where other edges cross it, from 0 to 1. */
  cuts: number[];
}

/** Gives the edges that pass through the horizontal band around a height. */
type EdgesAt = (y: number) => Edge[];

function edgesOf(points: Points): Edge[] {
  const edges = new Map<string, Edge>();
  points.forEach(([x, y], index) => {
    const [farX, farY] = points[(index + 1) % points.length];
    const key = `${x} ${y} ${farX} ${farY}`;
    const [dx, dy, top, bottom] = [farX - x, farY - y, Math.min(y, farY), Math.max(y, farY)];
    const turns = Math.sign(dy) + (edges.get(key)?.turns ?? 0);
    edges.set(key, { x, y, dx, dy, farY, top, bottom, slope: dx / dy, turns, cuts: [0, 1] });
  });
  return [...edges.values()];
}

function inBands(edges: Edge[]): EdgesAt {
  const top = edges.reduce((least, { y }) => Math.min(least, y), Infinity) - 2 * APART;
  const height = edges.reduce((most, { y }) => Math.max(most, y - top), 0) + 1;
  const length = Math.min(MAX_BANDS, 1 + (edges.length >> 3));
  const bands = Array.from({ length }, (): Edge[] => []);
  const bandAt = (y: number): number => Math.floor((y - top) / (height / length));
  for (const edge of edges)
    for (
      let band = bandAt(edge.top - APART), last = bandAt(edge.bottom + APART);
      band <= last;
      band++
    )
      bands[band].push(edge);
  return (y) => bands[bandAt(y)] ?? [];
}

/** Cuts the edges where they cross. Returns false if they do so too often. */
function cutEdges(edges: Edge[]): boolean {
  const sorted = [...edges].sort((a, b) => a.top - b.top);
  let count = 0;
  for (let i = 0; i < sorted.length && count <= MAX_CROSSINGS; i++) {
    const a = sorted[i];
    for (let j = i + 1; j < sorted.length && sorted[j].top <= a.bottom + BESIDE; j++) {
      const b = sorted[j];
      const cross = a.dx * b.dy - a.dy * b.dx;
      const t = ((b.x - a.x) * b.dy - (b.y - a.y) * b.dx) / cross;
      if (!(t >= 0 && t <= 1)) continue;
      const u = ((b.x - a.x) * a.dy - (b.y - a.y) * a.dx) / cross;
      if (!(u >= 0 && u <= 1)) continue;
      const cutsA = t > 1e-9 && t < 1 - 1e-9, cutsB = u > 1e-9 && u < 1 - 1e-9; // prettier-ignore
      if (cutsA) a.cuts.push(t);
      if (cutsB) b.cuts.push(u);
      if (cutsA || cutsB) count++;
    }
  }
  return count <= MAX_CROSSINGS;
}

const crosses = (edge: Edge, y: number): boolean => edge.y <= y !== edge.farY <= y;

const xAt = (edge: Edge, y: number): number => edge.x + ((y - edge.y) * edge.dx) / edge.dy;

/** Whether the polygon covers just one of the points (x, y) ± (asideX, asideY). */
function isBorder(edges: Edge[], x: number, y: number, asideX: number, asideY: number): boolean {
  let both = 0, one = 0, other = 0; // prettier-ignore
  for (let index = 0; index < edges.length; index++) {
    const edge = edges[index];
    if (y < edge.top - APART || y > edge.bottom + APART) continue;
    const gap = x - edge.x - (y - edge.y) * edge.slope;
    const isWithin = y > edge.top + APART && y < edge.bottom - APART;
    if (isWithin && Math.abs(gap) > APART * (1 + Math.abs(edge.slope))) {
      both += Number(gap > 0) * edge.turns;
      continue;
    }
    if (crosses(edge, y + asideY) && xAt(edge, y + asideY) < x + asideX) one += edge.turns;
    if (crosses(edge, y - asideY) && xAt(edge, y - asideY) < x - asideX) other += edge.turns;
  }
  return (both + one === 0) !== (both + other === 0);
}

/** The pieces of an edge that have the polygon on one side only. */
function borderOf({ x, y, dx, dy, cuts }: Edge, edgesAt: EdgesAt): Segment[] {
  const aside = BESIDE / norm(dx, dy);
  const ends = Float64Array.from(cuts).sort();
  const border: Segment[] = [];
  for (let index = 1; index < ends.length; index++) {
    const from = ends[index - 1], to = ends[index], middle = (from + to) / 2; // prettier-ignore
    const height = y + middle * dy;
    if (isBorder(edgesAt(height), x + middle * dx, height, aside * dy, -aside * dx))
      border.push(segmentOf([x + from * dx, y + from * dy], [x + to * dx, y + to * dy]));
  }
  return border;
}

function countBelow(sorted: Float64Array, value: number): number {
  let count = 0;
  for (let end = sorted.length; count < end;) {
    const middle = (count + end) >> 1;
    if (sorted[middle] < value) count = middle + 1;
    else end = middle;
  }
  return count;
}

function trace(points: Points): Outline {
  const edges = edgesOf(points);
  const edgesAt = inBands(edges);
  cutEdges(edges);
  /** For each row, where the edges that run down cross it, and where those that run up do. */
  const rows = new Map<number, Float64Array[]>();
  function rowAt(y: number): Float64Array[] {
    const places: number[][] = [[], []];
    for (const edge of edgesAt(y))
      for (let n = crosses(edge, y) ? Math.abs(edge.turns) : 0; n > 0; n--)
        places[edge.dy > 0 ? 0 : 1].push(xAt(edge, y));
    const row = places.map((each) => new Float64Array(each).sort());
    if (rows.size > MAX_KEPT_ROWS) rows.clear();
    rows.set(y, row);
    return row;
  }
  return {
    segments: edges.flatMap((edge) => borderOf(edge, edgesAt)),
    isInside(x, y) {
      const row = rows.get(y) ?? rowAt(y);
      return countBelow(row[0], x) !== countBelow(row[1], x);
    },
  };
}

/** While a feather is dragged, the points stay the same. */
const outlines = recentValues<Outline>(16);

export const polygonOutline = (points: Points): Outline =>
  outlines(pointsAsJson(points), () => trace(points));

const tangles = derivedValues<number>();

/**
 * The tests that tracing takes: each edge, and then each piece of it between crossings, against the
 * edges at about its height. Throws if the polygon crosses itself too often.
 */
export function tangleOf(name: string, points: Points): number {
  return tangles(points, [], () => {
    const edges = edgesOf(points);
    const edgesAt = inBands(edges);
    const count = (): number =>
      edges.reduce(
        (sum, { y, dy, cuts }) =>
          sum + cuts.slice(1).reduce((own, t) => own + edgesAt(y + t * dy).length, 0),
        0,
      );
    const toFind = TESTS_TO_FIND_CROSSINGS * count();
    if (toFind + count() > MAX_TANGLE || cutEdges(edges)) return toFind + count();
    throw new RangeError(`${name} must cross itself at most ${MAX_CROSSINGS} times, got more`);
  });
}
