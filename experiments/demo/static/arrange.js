// Lays out a forest so that no edges cross, and none passes behind a vertex.
// It starts from rings around each tree's centre, and keeps each random nudge that improves them.

import { cross, distance, distanceToSegment, least } from "./geometry.js";
import { upTo } from "./words.js";

const SWEEPS = 260;
const TRIES = 2;
const CROSSING_COST = 40;
const CLEARANCE_COST = 30;

/** A link that is not `inForest` may cross others. @typedef {{edge: Pair, pull: number, inForest: boolean}} Link */

/** @param {number} n @param {Link[]} links @param {Box} box @returns {Pair[]} */
export function arrange(n, links, box) {
  // Lengths are in the distance between neighbours, were the box evenly filled.
  const width = Math.sqrt((n * box.width) / box.height);
  const size = [width, n / width];
  const { points, treeOf } = inRings(n, links, size);
  const own = upTo(n).map((vertex) => links.filter(({ edge }) => edge.includes(vertex)));

  /** @param {Pair} point @param {Link} link */
  const tooNear = (point, { edge, inForest }) => {
    const lack = 1 - distanceToSegment(point, points[edge[0]], points[edge[1]]) / 0.65;
    return lack > 0 ? CLEARANCE_COST * lack * lack * (inForest ? 1 : 0.3) : 0;
  };
  /** @param {number} vertex */
  const cost = (vertex) => {
    const here = points[vertex];
    let sum = 0;
    for (let other = 0; other < n; other += 1) {
      const apart = treeOf[other] === treeOf[vertex] ? 1 : 4;
      if (other !== vertex) sum += apart / distance(here, points[other]) ** 4;
    }
    for (const link of links) if (!link.edge.includes(vertex)) sum += tooNear(here, link);
    for (const link of own[vertex]) {
      const [from, to] = [points[link.edge[0]], points[link.edge[1]]];
      sum += link.pull * distance(from, to) ** 2;
      for (const point of points) if (point !== from && point !== to) sum += tooNear(point, link);
      for (const { edge, inForest } of link.inForest ? links : []) {
        if (inForest && cross(from, to, points[edge[0]], points[edge[1]])) sum += CROSSING_COST;
      }
    }
    return sum;
  };

  // A fixed sequence, so that a reload draws the same picture.
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let sweep = 0; sweep < SWEEPS; sweep += 1) {
    for (let vertex = 0; vertex < n; vertex += 1) {
      let best = cost(vertex);
      for (let attempt = 0; attempt < TRIES; attempt += 1) {
        const before = points[vertex];
        const reach = 0.1 + 5 * (1 - sweep / SWEEPS) * random() ** 2;
        points[vertex] = /** @type {Pair} */ (
          before.map((at, axis) => Math.max(0, Math.min(size[axis], at + reach * (random() - 0.5))))
        );
        const tried = cost(vertex);
        if (tried < best) best = tried;
        else points[vertex] = before;
      }
    }
  }
  return points;
}

/** Each tree gets a strip by its size, and each subtree a wedge by its own.
 * @param {number} n @param {Link[]} links @param {number[]} size */
function inRings(n, links, [width, height]) {
  const forest = links.filter(({ inForest }) => inForest).map(({ edge }) => edge);
  const near = upTo(n).map((v) => forest.flatMap(([a, b]) => (a === v ? b : b === v ? a : [])));
  /** @param {number} vertex @param {number} parent */
  const children = (vertex, parent) => near[vertex].filter((other) => other !== parent);
  /** @param {number} vertex @returns {number[]} */
  const below = (vertex, parent = -1) => [
    vertex,
    ...children(vertex, parent).flatMap((child) => below(child, vertex)),
  ];
  /** @param {number} vertex @returns {number} */
  const depth = (vertex, parent = -1) =>
    1 + Math.max(0, ...children(vertex, parent).map((child) => depth(child, vertex)));

  /** @type {Pair[]} */
  const points = [];
  /** @type {number[]} */
  const treeOf = [];
  let left = 0;
  for (const first of upTo(n)) {
    if (points[first]) continue;
    const members = below(first);
    const root = least(members, (vertex) => depth(vertex));
    const strip = (width * members.length) / n;
    const rings = depth(root);
    /** @param {number} vertex @param {number} parent @param {number} ring @param {number} start */
    const put = (vertex, parent, ring, start) => {
      const angle = (2 * Math.PI * (start + below(vertex, parent).length / 2)) / members.length;
      const out = Math.sqrt(ring / rings);
      points[vertex] = [
        left + (strip * (1 + out * Math.cos(angle))) / 2,
        (height * (1 + out * Math.sin(angle))) / 2,
      ];
      treeOf[vertex] = root;
      let next = start + 0.5;
      for (const child of children(vertex, parent)) {
        put(child, vertex, ring + 1, next);
        next += below(child, vertex).length;
      }
    };
    put(root, -1, 0, 0);
    left += strip;
  }
  return { points, treeOf };
}
