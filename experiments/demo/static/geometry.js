// Points and segments.

/** @param {Pair} a @param {Pair} b */
export function distance(a, b) {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** @param {Pair} from @param {Pair} to @returns {Pair} */
export function between(from, to, share = 0.5) {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** @param {Pair} point @param {Pair} from @param {Pair} to */
export function distanceToSegment(point, from, to) {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const x = point[0] - from[0];
  const y = point[1] - from[1];
  const share = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
  return Math.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2);
}

/** Segments that only share an end do not cross.
 * @param {Pair} a @param {Pair} b @param {Pair} c @param {Pair} d */
export function cross(a, b, c, d) {
  return turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
}

/** @param {Pair} a @param {Pair} b @param {Pair} c */
function turn(a, b, c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Where an event happened, in the coordinates of a node. @param {Element} node
 * @returns {(event: MouseEvent) => Pair} */
export function pointsIn(node) {
  const inverse = /** @type {SVGGraphicsElement} */ (node).getScreenCTM()?.inverse();
  return ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(inverse);
    return [x, y];
  };
}

/**
 * The item with the least cost; of equal ones, the first.
 * @template T @param {T[]} items @param {(item: T) => number} cost
 */
export function least(items, cost) {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}
