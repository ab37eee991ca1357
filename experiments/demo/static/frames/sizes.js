// Step 7: bits against n. Every point is the length of a real message.

import { narrow } from "../stage.js";
import { element, line, rectangle, text, tooltip } from "../svg.js";
import { figure } from "../words.js";

const WIDE = { x: 150, y: 132, width: 820, height: 396 };
const TALL = { ...WIDE, width: 340, height: 600 };

/** @type {Record<string, {name: string, detail: string, mark: string}>} */
const SERIES = {
  textbook: { name: "textbook", detail: "the proof's constants", mark: "M-6-6h12v12h-12z" },
  row: { name: "plain row", detail: "n bits", mark: "M0-8l8 14h-16z" },
  compact: { name: "compact", detail: "the tuned sketch", mark: "M-7 0a7 7 0 1 0 0-.1z" },
  neighbours: { name: "neighbour list", detail: "", mark: "M0-8l8 8l-8 8l-8-8z" },
};

/** @param {number} power */
function decade(power) {
  return `${10 ** (power % 3)}${["", "k", "M", "G"][Math.floor(power / 3)]}`;
}

/** @param {Scene} scene @returns {Slide} */
export function theSizes({ talk: { sizes } }) {
  const plot = narrow.matches ? TALL : WIDE;
  const bottom = plot.y + plot.height;
  const { degree } = sizes;
  const series = Object.fromEntries(sizes.series.map(({ scheme, points }) => [scheme, points]));
  const all = Object.values(series).flat();
  const [leastN, mostN] = [all[0][0], Math.max(...all.map(([n]) => n))];
  const top = Math.ceil(Math.log10(Math.max(...all.map(([, bits]) => bits))));
  /** @param {number} n */
  const across = (n) => plot.x + (plot.width * Math.log(n / leastN)) / Math.log(mostN / leastN);
  /** @param {number} bits */
  const up = (bits) => bottom - (plot.height * (Math.log10(bits) - 2)) / (top - 2);
  const lastWin = series.row.findLastIndex(([, bits], index) => bits < series.compact[index][1]);
  const rowWinsUpTo = series.row[lastWin][0];
  const ratio = series.row[series.row.length - 1][1] / series.compact[series.row.length - 1][1];
  const tick = { size: 22, tone: "muted" };
  const lines = Object.entries(series).map(([scheme, points]) => {
    const { name, detail, mark } = SERIES[scheme];
    const end = up(points[points.length - 1][1]);
    const x = plot.x + plot.width + 22;
    return element(
      "g",
      { class: `series ${scheme}` },
      element("polyline", { points: points.map(([n, bits]) => [across(n), up(bits)]).join(" ") }),
      points.map(([n, bits]) =>
        element(
          "path",
          { d: mark, transform: `translate(${across(n)} ${up(bits)})`, "data-fact": scheme },
          tooltip(`${name}, n = ${figure(n)}: ${figure(bits)} bits`),
        ),
      ),
      text(x, end - 12, name, { size: 28, bold: true }),
      text(x, end + 17, detail || `if the degree is ${degree}`, { size: 22 }),
    );
  });
  return {
    title: "A tuned sketch wins, but only when n is large",
    body: [
      [
        rectangle({ ...plot, width: across(rowWinsUpTo) - plot.x }, "card", 0),
        Array.from({ length: top - 1 }, (_, step) => {
          const y = up(10 ** (step + 2));
          return [
            line([plot.x, y], [plot.x + plot.width, y], "grid"),
            text(plot.x - 14, y, decade(step + 2), { ...tick, anchor: "end" }),
          ];
        }),
        Array.from({ length: Math.floor(Math.log10(mostN)) }, (_, step) => {
          const x = across(10 ** (step + 1));
          return [
            line([x, bottom], [x, bottom + 8], "rule"),
            text(x, bottom + 24, narrow.matches ? decade(step + 1) : figure(10 ** (step + 1)), {
              ...tick,
              anchor: "middle",
            }),
          ];
        }),
        element(
          "g",
          { transform: `translate(58 ${plot.y + plot.height / 2}) rotate(-90)` },
          text(0, 0, "bits in one message", { size: 24, anchor: "middle" }),
        ),
        text(plot.x + plot.width / 2, bottom + 54, "vertices, n", { size: 24, anchor: "middle" }),
        text(
          plot.x + 14,
          plot.y + 24,
          narrow.matches ? "The row wins" : "The plain row beats both sketches",
          {
            size: 24,
            bold: true,
          },
        ),
        lines,
      ],
    ],
    caption: `The row beats compact up to n = ${figure(rowWinsUpTo)}. At n = ${figure(mostN)} it is ${Math.floor(ratio)} times longer.`,
    hint: "Each point is a real message",
  };
}
