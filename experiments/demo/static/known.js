// The referee's view. It is laid out by the edges that the referee finds, not by the true graph.

import { arrange } from "./arrange.js";
import { HUES, drawGraph } from "./graph.js";
import { inset } from "./stage.js";
import { clickable, group, rectangle, text } from "./svg.js";
import { counted, sameEdge } from "./words.js";

// A graph this small is clear as the teacher drew it, and the class knows it by its shape.
const MOST_KEPT_AS_DRAWN = 8;

/** @type {WeakMap<Refereed, Drawing>} */
const arranged = new WeakMap();

/** @param {Refereed} run @param {Box} box @param {import("./graph.js").Look} look */
export function drawKnown(run, box, look) {
  const { names, positions } = run.setup;
  if (!positions.length) return drawBlocks(look.groups ?? names.map((_, v) => [v]), box, look);
  if (names.length <= MOST_KEPT_AS_DRAWN) {
    // Large vertices have wide shades.
    const roomy = { ...inset(box, 10, 10), x: box.x + 10, width: box.width - 20 };
    return drawGraph(run.setup, roomy, look);
  }
  const drawing = arranged.get(run) ?? arrangeRun(run, box);
  arranged.set(run, drawing);
  return drawGraph(drawing, box, look);
}

/** Later edges pull less, so that each round's components stand apart.
 * @param {Refereed} run @param {Box} box @returns {Drawing} */
function arrangeRun({ setup: { names }, answer: { forest }, sketching }, box) {
  const rounds = sketching?.rounds ?? [];
  /** @param {Pair} edge */
  const roundOf = (edge) => rounds.findIndex(({ joined }) => joined.some((e) => sameEdge(e, edge)));
  const unused = rounds
    .flatMap(({ turns }) => turns.flatMap(({ edges }) => edges.slice(0, 1)))
    .filter((edge) => roundOf(edge) < 0);
  const links = [
    ...forest.map((edge) => ({ edge, pull: roundOf(edge) > 0 ? 0.12 : 1.2, inForest: true })),
    ...unused.map((edge) => ({ edge, pull: 0.02, inForest: false })),
  ];
  return { names, edges: forest, positions: arrange(names.length, links, box) };
}

/**
 * Where the vertices are too many to draw, each component is a square with its count.
 * @param {number[][]} groups @param {Box} box @param {import("./graph.js").Look} [look]
 */
export function drawBlocks(groups, box, look = {}) {
  const sorted = groups.toSorted((a, b) => b.length - a.length);
  let unit = box.height;
  while (!inRows(sorted, box, unit).every(({ y, height }) => y + height <= box.y + box.height)) {
    unit *= 0.97;
  }
  const squares = inRows(sorted, box, unit);
  const spare = box.x + box.width - Math.max(...squares.map(({ x, width }) => x + width));
  const blocks = sorted.map((members, index) => {
    const square = { ...squares[index], x: squares[index].x + spare / 2 };
    const [x, y] = [square.x + square.width / 2, square.y + square.height / 2];
    const size = Math.max(18, Math.min(110, 0.4 * square.width));
    const block = group(
      `block hue-${groups.length === groups.flat().length ? 0 : index % HUES} ${look.vertex?.(members[0]) ?? ""}`,
      rectangle(square, ""),
      text(x, y, String(members.length), { size, bold: true, anchor: "middle", fact: "block" }),
      square.width > 200 && text(x, y + 0.6 * size + 14, "players", { anchor: "middle" }),
    );
    const { onVertex } = look;
    const label = `${counted(members.length, "player")}, from ${members[0]}`;
    return onVertex ? clickable(block, label, () => onVertex(members[0])) : block;
  });
  return group("blocks", blocks);
}

/** @param {number[][]} groups The largest first. @param {Box} box @param {number} unit */
function inRows(groups, box, unit) {
  const gap = 8;
  let [x, y, rowHeight] = [box.x, box.y, 0];
  return groups.map((members) => {
    const side = Math.max(26, unit * Math.sqrt(members.length));
    if (x + side > box.x + box.width) [x, y, rowHeight] = [box.x, y + rowHeight + gap, 0];
    const square = { x, y, width: side, height: side };
    [x, rowHeight] = [x + side + gap, Math.max(rowHeight, side)];
    return square;
  });
}
