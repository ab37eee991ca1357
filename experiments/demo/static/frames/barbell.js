// Step 2: why a few random neighbours are not enough.

import { between } from "../geometry.js";
import { drawGraph, drawPlaced, place } from "../graph.js";
import { BODY, acrossTheBody, inset, narrow } from "../stage.js";
import { chip, text } from "../svg.js";
import { counted, labels, sameEdge } from "../words.js";

const PICTURE = inset(BODY, 0, 66);

/** @param {Scene} scene @returns {Slide} */
function theBridge({ talk: { barbell, hardCase } }) {
  const { bridge } = hardCase;
  const [end] = bridge;
  const degree = barbell.vectors[end].length;
  return {
    title: "One edge holds this barbell together",
    body: drawGraph(...acrossTheBody(barbell.setup, PICTURE), {
      edge: (edge) => (sameEdge(edge, bridge) ? "cut" : ""),
      vertex: (vertex) => (bridge.includes(vertex) ? "picked" : ""),
    }),
    caption: `Player ${labels(barbell.setup)[end]} has ${degree} edges, and cannot tell which of them is the bridge.`,
  };
}

/** @param {Scene} scene @returns {Slide} */
function fewNeighbours({ talk: { barbell, hardCase }, view, change }) {
  const { bridge, each, tries } = hardCase;
  const misses = tries.filter((attempt) => attempt.components.length > 1);
  const shown = tries[view.attempt ?? -1] ?? misses[0] ?? tries[0];
  const crossed = shown.heard.some((edge) => sameEdge(edge, bridge));
  const pieces = shown.components.length;
  const outcome = pieces === 1 ? "Lucky this time" : `The referee sees ${pieces} pieces: wrong`;
  const pitch = (BODY.width - 90) / tries.length;
  const inRow = narrow.matches ? tries.length / 2 : tries.length;
  const [drawing, picture] = acrossTheBody(barbell.setup, PICTURE);
  const placing = place(drawing, picture);
  const [x, y] = between(placing.points[bridge[0]], placing.points[bridge[1]]);
  const beside = narrow.matches ? [x + 76, y] : [x, y - 30];
  return {
    title: `Send ${counted(each, "random neighbour")} each? ${crossed ? "The bridge needs luck" : "The bridge is missed"}`,
    body: [
      [
        drawPlaced(drawing, placing, {
          edges: crossed ? shown.heard : [...shown.heard, bridge],
          edge: (edge) => (!sameEdge(edge, bridge) ? "strong" : crossed ? "cut" : "gone"),
        }),
        !crossed &&
          text(beside[0], beside[1], "not sent", { anchor: "middle", bold: true, tone: "bad" }),
      ],
      text(BODY.x, 566, "Seeds", { size: 22, tone: "muted" }),
      tries.map((attempt, index) => {
        const [column, row] = [index % inRow, Math.floor(index / inRow)];
        const box = {
          x: BODY.x + 96 + pitch * column,
          y: 545 + 54 * row,
          width: pitch - 6,
          height: 42,
        };
        const mark = misses.includes(attempt) ? "✗" : "✓";
        const choose = () => change({ attempt: index });
        return chip(box, mark, attempt === shown, choose, `seed ${attempt.seed}`);
      }),
    ],
    caption: `${outcome}. It is wrong for ${misses.length} of these ${tries.length} seeds, and larger cliques are worse.`,
    hint: "Click a seed",
  };
}

/** @type {Frame[]} */
export const barbellFrames = [
  { id: "bridge", draw: theBridge },
  { id: "random-neighbours", draw: fewNeighbours },
];
