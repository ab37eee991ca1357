// Lays out a forest so that no edges cross, and none passes behind a vertex.
// It keeps each random nudge that lowers a cost.

import { cross, distance, distanceToSegment, least } from "./geometry.js";
import { startsOf } from "./starts.js";
import { upTo } from "./words.js";

const TRIAL_SWEEPS = 60;
const SWEEPS = 140;
const TRIES = 2;
const CROSSING_COST = 40;
const CLEARANCE_COST = 30;

/** A link that is not `inForest` may cross others. @typedef {{edge: Pair, pull: number, inForest: boolean}} Link */

/** @param {number} n @param {Link[]} links @param {Box} box @returns {Pair[]} */
export function arrange(n, links, box) {
  // Lengths are in the distance between neighbours, were the box evenly filled.
  const width = Math.sqrt((n * box.width) / box.height);
  const size = [width, n / width];
  const forest = links.filter(({ inForest }) => inForest).map(({ edge }) => edge);
  const { starts, treeOf } = startsOf(n, forest, size);
  let [points] = starts;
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
      const square = distance(here, points[other]) ** 2;
      if (other !== vertex) sum += apart / (square * square);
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
  /** Return the cost of all vertices afterwards. @param {Pair[]} start @param {number} sweeps */
  function improve(start, sweeps) {
    points = start;
    for (let sweep = 0; sweep < sweeps; sweep += 1) {
      for (let vertex = 0; vertex < n; vertex += 1) nudge(vertex, 5 * (1 - sweep / sweeps));
    }
    return upTo(n).reduce((sum, vertex) => sum + cost(vertex), 0);
  }
  /** @param {number} vertex @param {number} farthest */
  function nudge(vertex, farthest) {
    let best = cost(vertex);
    for (let attempt = 0; attempt < TRIES; attempt += 1) {
      const before = points[vertex];
      const reach = 0.1 + farthest * random() ** 2;
      points[vertex] = /** @type {Pair} */ (
        before.map((at, axis) => Math.max(0, Math.min(size[axis], at + reach * (random() - 0.5))))
      );
      const tried = cost(vertex);
      if (tried < best) best = tried;
      else points[vertex] = before;
    }
  }

  const chosen = least(starts, (start) => improve(start, TRIAL_SWEEPS));
  improve(chosen, SWEEPS);
  return chosen;
}
