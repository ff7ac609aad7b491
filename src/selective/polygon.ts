// The border of a polygon under the non-zero rule. Where it overlaps itself, as a lasso does, parts
// of its edges lie inside it, and a feather along those would let the sharp picture through.
import { recentValues } from '../memo.js';
import { norm, segmentOf, type Border, type Segment } from './distance.js';
import {
  eachInRow,
  eachNearPair,
  edgeTreeOf,
  windingAt,
  type PolygonEdge,
  type EdgeTree,
} from './edge-tree.js';
import { pointsAsJson, type Points } from './points.js';

/** Each crossing cuts two edges, and each piece is tested for being a border. */
const MAX_CROSSINGS = 20_000;
/** How far beside an edge its two sides are tested. */
const BESIDE = 1e-6;
const MAX_KEPT_ROWS = 1024;

/**
 * Where each edge is crossed by others, from 0 to 1. `onCrossing` is told how many there are so
 * far.
 */
function cutsOf(tree: EdgeTree, onCrossing?: (count: number) => void): Map<PolygonEdge, number[]> {
  const cuts = new Map(tree.edges.map((edge) => [edge, [0, 1]]));
  const isInner = (share: number): boolean => share > 1e-9 && share < 1 - 1e-9;
  let count = 0;
  eachNearPair(tree, (a, b) => {
    const cross = a.dx * b.dy - a.dy * b.dx;
    const t = ((b.x - a.x) * b.dy - (b.y - a.y) * b.dx) / cross;
    if (!(t >= 0 && t <= 1)) return;
    const u = ((b.x - a.x) * a.dy - (b.y - a.y) * a.dx) / cross;
    if (!(u >= 0 && u <= 1)) return;
    if (isInner(t)) cuts.get(a)?.push(t);
    if (isInner(u)) cuts.get(b)?.push(u);
    if (isInner(t) || isInner(u)) onCrossing?.(++count);
  });
  return cuts;
}

/** The pieces of an edge that have the polygon on one side only. */
function borderOf({ x, y, dx, dy }: PolygonEdge, cuts: number[], tree: EdgeTree): Segment[] {
  const aside = BESIDE / norm(dx, dy);
  const isCovered = (t: number, side: number): boolean =>
    windingAt(tree, x + t * dx + side * dy, y + t * dy - side * dx) !== 0;
  const ends = Float64Array.from(cuts).sort();
  const border: Segment[] = [];
  for (let index = 1; index < ends.length; index++) {
    const from = ends[index - 1];
    const to = ends[index];
    const middle = (from + to) / 2;
    if (isCovered(middle, aside) !== isCovered(middle, -aside))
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

function trace(points: Points): Border {
  const tree = edgeTreeOf(points);
  /** For each row, where the edges that run down cross it, and where those that run up do. */
  const rows = new Map<number, Float64Array[]>();
  function rowAt(y: number): Float64Array[] {
    const places: number[][] = [[], []];
    eachInRow(tree, y, ({ count, dy }, x) => {
      for (let n = 0; n < count; n++) places[dy > 0 ? 0 : 1].push(x);
    });
    const row = places.map((each) => new Float64Array(each).sort());
    if (rows.size > MAX_KEPT_ROWS) rows.clear();
    rows.set(y, row);
    return row;
  }
  return {
    segments: [...cutsOf(tree)].flatMap(([edge, cuts]) => borderOf(edge, cuts, tree)),
    isInside(x, y) {
      const row = rows.get(y) ?? rowAt(y);
      return countBelow(row[0], x) !== countBelow(row[1], x);
    },
  };
}

/** Outlines are cached, because the points stay the same while a feather is dragged. */
const outlines = recentValues<Border>(16);

export const polygonOutline = (points: Points): Border =>
  outlines(pointsAsJson(points), () => trace(points));

const checkedPoints = new WeakSet<Points>();

export function checkCrossings(name: string, points: Points): void {
  if (checkedPoints.has(points)) return;
  cutsOf(edgeTreeOf(points), (count) => {
    if (count > MAX_CROSSINGS)
      throw new RangeError(`${name} must cross itself at most ${MAX_CROSSINGS} times, got more`);
  });
  checkedPoints.add(points);
}
