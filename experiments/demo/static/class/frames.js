// The order of the game's frames. There are more of them as the server's stage moves on.

import { theAnswer } from "../frames/answer.js";
import { boruvkaFrames } from "../frames/boruvka.js";
import { listed } from "../words.js";
import { arrivals } from "./arrivals.js";
import { guesses, heardGraph, trueGraph, unreported } from "./obvious.js";

const WITH_SKETCHES = ["sketch", "rounds", "answer"];

/** @param {Room} room @param {View} view @param {(patch: Partial<View>) => void} change */
export function gameFrames(room, view, change) {
  const { deal } = room;
  if (!deal) return [];
  const scene = deal.run && { run: deal.run, view, change };
  return deal.stages.flatMap((stage) => {
    const kicker = WITH_SKETCHES.includes(stage) ? "With sketches" : "The obvious way";
    return framesOf(stage, room, deal, scene).map((frame) => ({ ...frame, stage, kicker }));
  });
}

/**
 * @param {Stage} stage @param {Room} room @param {Deal} deal @param {RefereeScene} [scene]
 * @returns {{id: string, draw(): Slide}[]}
 */
function framesOf(stage, room, deal, scene) {
  const { heard, truth } = deal;
  /** @param {() => Slide} draw */
  const only = (draw) => [{ id: stage, draw }];
  if (stage === "pick" || stage === "sketch") return only(() => arrivals(room, deal, stage));
  if (stage === "guess") return only(() => guesses(deal));
  if (stage === "heard" && heard) return only(() => heardGraph(deal, heard));
  if (stage === "truth" && heard && truth) return only(() => trueGraph(room, deal, heard, truth));
  if (!scene) return [];
  if (stage === "answer") return only(() => lastWord(deal, scene));
  return boruvkaFrames(scene.run).map(({ id, draw }) => ({ id, draw: () => draw(scene) }));
}

/** The talk's answer, with what the obvious way had missed. @param {Deal} deal @param {RefereeScene} scene */
function lastWord({ n, heard }, scene) {
  const { forest, correct } = scene.run.answer;
  const found = heard && correct ? unreported(forest, heard.components) : [];
  const slide = theAnswer(scene, found);
  const edges = listed(found.map((edge) => edge.join("–")));
  return {
    ...slide,
    ...(found.length && {
      caption: `✓ Right. The sketches found ${edges}, which nobody had reported.`,
    }),
    hint: `A plain row is ${n} bits. Sketches win at large n`,
  };
}
