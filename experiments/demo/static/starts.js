// First placings of a forest, for arrange.js to improve: one suits bushy trees, and one long ones.

import { least } from "./geometry.js";
import { upTo } from "./words.js";

/** @typedef {{vertex: number, children: Tree[], size: number, depth: number}} Tree */

/**
 * @param {number} n @param {Pair[]} forest @param {number[]} size The width and the height.
 * @returns {{starts: Pair[][], treeOf: number[]}}
 */
export function startsOf(n, forest, size) {
  const near = upTo(n).map((v) => forest.flatMap(([a, b]) => (a === v ? b : b === v ? a : [])));
  /** @param {number} vertex @returns {Tree} */
  function rootedAt(vertex, parent = -1) {
    const others = near[vertex].filter((other) => other !== parent);
    const children = others.map((child) => rootedAt(child, vertex)).sort((a, b) => a.size - b.size);
    const depth = 1 + Math.max(0, ...children.map((child) => child.depth));
    return { vertex, children, depth, size: children.reduce((sum, child) => sum + child.size, 1) };
  }
  const trees = upTo(n).map((vertex) => rootedAt(vertex));
  const treeOf = trees.map((tree) => Math.min(...inOrder(tree)));
  const rootings = [...new Set(treeOf)].map((name) => trees.filter((_, v) => treeOf[v] === name));
  const fromCentres = rootings.map((each) => least(each, ({ depth }) => depth));
  const fromEnds = rootings.map((each) => least(each, ({ depth }) => -depth));
  return { starts: [inRings(n, fromCentres, size), snaking(n, fromEnds, size)], treeOf };
}

/** @param {Tree} tree @returns {number[]} */
function inOrder({ vertex, children }) {
  return [vertex, ...children.flatMap(inOrder)];
}

/** Each tree gets a strip by its size, and each subtree a wedge by its own.
 * @param {number} n @param {Tree[]} trees @param {number[]} size */
function inRings(n, trees, [width, height]) {
  /** @type {Pair[]} */
  const points = [];
  let left = 0;
  for (const whole of trees) {
    const strip = (width * whole.size) / n;
    /** @param {Tree} tree @param {number} ring @param {number} start */
    const put = ({ vertex, children, size }, ring, start) => {
      const angle = (2 * Math.PI * (start + size / 2)) / whole.size;
      const out = Math.sqrt(ring / whole.depth);
      points[vertex] = [
        left + (strip * (1 + out * Math.cos(angle))) / 2,
        (height * (1 + out * Math.sin(angle))) / 2,
      ];
      let next = start + 0.5;
      for (const child of children) {
        put(child, ring + 1, next);
        next += child.size;
      }
    };
    put(whole, 0, 0);
    left += strip;
  }
  return points;
}

/** Down one column, and up the next. @param {number} n @param {Tree[]} trees @param {number[]} size */
function snaking(n, trees, [width, height]) {
  const rows = Math.max(2, Math.round(height));
  /** @type {Pair[]} */
  const points = [];
  trees.flatMap(inOrder).forEach((vertex, place) => {
    const column = Math.floor(place / rows);
    const row = column % 2 ? rows - 1 - (place % rows) : place % rows;
    points[vertex] = [
      (width * column) / (Math.ceil(n / rows) - 1 || 1),
      (height * row) / (rows - 1),
    ];
  });
  return points;
}
