// Step 1: the rules, and how little one player knows.

import { drawGraph } from "../graph.js";
import { narrow, split } from "../stage.js";
import { later, paragraph, rectangle, text } from "../svg.js";
import { playerOf } from "../view.js";
import { counted, labels, listed } from "../words.js";

const [LEFT, RIGHT] = split(600, 60);

/** @param {Scene} scene @returns {Slide} */
function rules({ run: { setup } }) {
  const points = [
    ["Each vertex is a player.", "It knows only its own neighbours."],
    ["Each sends one message.", "All at once, with no talking first."],
    ["A referee must answer.", "It sees the messages, never the graph."],
  ];
  const size = [counted(setup.names.length, "player"), counted(setup.edges.length, "edge")];
  return {
    title: "Is this graph connected?",
    body: [
      drawGraph(setup, LEFT),
      points.map(([rule, detail], row) =>
        later(0.25 * row, [
          text(RIGHT.x, 200 + 130 * row, rule, { size: 36, bold: true }),
          text(RIGHT.x, 245 + 130 * row, detail, { size: 28, tone: "muted" }),
        ]),
      ),
    ],
    caption: `${size.join(", ")}, and one random seed that all share. How short can the messages be?`,
    hint: narrow.matches ? undefined : "Arrow keys or space to move",
  };
}

/** @param {Scene} scene @returns {Slide} */
function onePlayer(scene) {
  const { setup, vectors } = scene.run;
  const player = playerOf(scene);
  const names = labels(setup);
  const neighbours = vectors[player].flatMap(([edge]) =>
    setup.edges[edge].filter((end) => end !== player),
  );
  const known = neighbours.map((vertex) => names[vertex]);
  const x = RIGHT.x + 32;
  const width = RIGHT.width - 64;
  const public_ = `n = ${names.length}, seed = ${setup.seed}`;
  return {
    title: `Player ${names[player]} sees only its own edges`,
    body: [
      drawGraph(setup, LEFT, {
        edge: (edge) => (edge.includes(player) ? "strong" : "faded"),
        vertex: (v) => (v === player ? "picked" : neighbours.includes(v) ? "near" : "faded"),
        onVertex: (vertex) => scene.change({ player: vertex }),
      }),
      rectangle({ ...RIGHT, y: 145, height: 420 }, "card"),
      text(x, 190, "Its name", { tone: "muted" }),
      text(x, 232, setup.names[player], { size: 38, bold: true, width, fact: "player" }),
      text(x, 302, "Public, the same for all", { tone: "muted" }),
      text(x, 344, public_, { size: 38, bold: true, width }),
      text(x, 414, `Its ${counted(known.length, "neighbour")}`, { tone: "muted" }),
      paragraph(x, 456, listed(known, known.length > 8 ? 84 : 36) || "none", {
        size: known.length > 8 ? 26 : 38,
        bold: true,
        tone: "accent",
        width,
        fact: "neighbours",
      }),
    ],
    caption:
      "One bit for each other vertex would tell the referee everything. Can it send far less?",
    hint: "Click a vertex",
  };
}

/** @type {Frame[]} */
export const problemFrames = [
  { id: "problem", draw: rules },
  { id: "player", draw: onePlayer },
];
