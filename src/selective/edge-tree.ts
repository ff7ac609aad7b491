// A bounding box tree over a polygon's edges, in their order. Edges that follow each other lie
// close together, so a traced outline of n points takes about n log n steps to search.
import type { Points } from './points.js';

const EDGES_PER_LEAF = 8;
/** Boxes are this much larger than their edges, which is far more than any rounding. */
const BOX_MARGIN = 1e-6;

export interface PolygonEdge {
  x: number;
  y: number;
  dx: number;
  dy: number;
  farX: number;
  farY: number;
  /** How often the polygon runs along it. */
  count: number;
}

export interface EdgeTree {
  edges: PolygonEdge[];
  left: number;
  top: number;
  right: number;
  bottom: number;
  /** Each edge is run along once, and starts where the one before it ends. */
  isPath: boolean;
  /** A leaf has none. */
  halves: EdgeTree[];
}

/** The edges that have a length, each once. */
function edgesOf(points: Points): PolygonEdge[] {
  const edges = new Map<string, PolygonEdge>();
  points.forEach(([x, y], index) => {
    const [farX, farY] = points[(index + 1) % points.length];
    if (x === farX && y === farY) return;
    const key = `${x} ${y} ${farX} ${farY}`;
    const count = 1 + (edges.get(key)?.count ?? 0);
    edges.set(key, { x, y, dx: farX - x, dy: farY - y, farX, farY, count });
  });
  return [...edges.values()];
}

function treeOver(edges: PolygonEdge[]): EdgeTree {
  const middle = edges.length >> 1;
  const parts = edges.length > EDGES_PER_LEAF ? [edges.slice(0, middle), edges.slice(middle)] : [];
  const tree = {
    edges,
    left: Infinity,
    top: Infinity,
    right: -Infinity,
    bottom: -Infinity,
    isPath: true,
    halves: parts.map(treeOver),
  };
  edges.forEach(({ x, y, farX, farY, count }, index) => {
    tree.left = Math.min(tree.left, x - BOX_MARGIN, farX - BOX_MARGIN);
    tree.top = Math.min(tree.top, y - BOX_MARGIN, farY - BOX_MARGIN);
    tree.right = Math.max(tree.right, x + BOX_MARGIN, farX + BOX_MARGIN);
    tree.bottom = Math.max(tree.bottom, y + BOX_MARGIN, farY + BOX_MARGIN);
    const before = edges[index - 1];
    tree.isPath &&= count === 1 && (index === 0 || (before.farX === x && before.farY === y));
  });
  return tree;
}

export const edgeTreeOf = (points: Points): EdgeTree => treeOver(edgesOf(points));

const crossesRow = (edge: PolygonEdge, y: number): boolean => edge.y <= y !== edge.farY <= y;

const xAt = (edge: PolygonEdge, y: number): number => edge.x + ((y - edge.y) * edge.dx) / edge.dy;

/** Visits each edge that crosses the row at `y`, with the place where it does. */
export function eachInRow(
  tree: EdgeTree,
  y: number,
  visit: (edge: PolygonEdge, x: number) => void,
): void {
  if (y < tree.top || y > tree.bottom) return;
  for (const half of tree.halves) eachInRow(half, y, visit);
  if (tree.halves.length > 0) return;
  for (const edge of tree.edges) if (crossesRow(edge, y)) visit(edge, xAt(edge, y));
}

/**
 * The winding number: how many edges run down past the point on its left, less those that run up.
 */
export function windingAt(tree: EdgeTree, x: number, y: number): number {
  const { edges, halves } = tree;
  if (y < tree.top || y > tree.bottom || x < tree.left) return 0;
  // A path that lies wholly on the left counts by its two ends alone.
  if (tree.isPath && x > tree.right)
    return Number(edges[0].y <= y) - Number(edges[edges.length - 1].farY <= y);
  if (halves.length > 0) return windingAt(halves[0], x, y) + windingAt(halves[1], x, y);
  let winding = 0;
  for (const edge of edges)
    if (crossesRow(edge, y) && xAt(edge, y) < x) winding += Math.sign(edge.dy) * edge.count;
  return winding;
}

/** Visits each pair of edges that may touch, once. */
export function eachNearPair(
  a: EdgeTree,
  visit: (a: PolygonEdge, b: PolygonEdge) => void,
  b = a,
): void {
  if (a.left > b.right || b.left > a.right || a.top > b.bottom || b.top > a.bottom) return;
  if (a === b && a.halves.length > 0) {
    for (const half of a.halves) eachNearPair(half, visit);
    eachNearPair(a.halves[0], visit, a.halves[1]);
  } else if (a.halves.length > 0 || b.halves.length > 0) {
    const [larger, smaller] = a.edges.length > b.edges.length ? [a, b] : [b, a];
    for (const half of larger.halves) eachNearPair(half, visit, smaller);
  } else {
    for (let i = 0; i < a.edges.length; i++)
      for (let j = a === b ? i + 1 : 0; j < b.edges.length; j++) visit(a.edges[i], b.edges[j]);
  }
}
