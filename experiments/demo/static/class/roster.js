// The teacher's list of students, with those who have not sent at the top.

import { byId, html } from "../dom.js";
import { missing } from "./arrivals.js";

/** A row is kept while it says the same, so that no button is replaced in the middle of a click.
 * @type {Map<string, HTMLLIElement>} */
let rows = new Map();

/** @param {Room} room @param {(move: object) => void} act */
export function showRoster(room, act) {
  const awaited = missing(room);
  const collecting = ["pick", "sketch"].includes(room.deal?.stages.at(-1) ?? "");
  const entries = room.students.map((student) => {
    const { number, name, vertex, work } = student;
    const needs = room.deal && vertex === null ? "seat" : awaited.includes(student) ? "play" : "";
    const status = { seat: "has no card", play: "has not sent", "": collecting && "has sent" }[
      needs
    ];
    const facts = [vertex !== null && `vertex ${vertex}`, status, work].filter(Boolean).join(", ");
    const key = JSON.stringify([number, facts]);
    /** @param {string} words @param {string} action */
    const button = (words, action) =>
      html(
        "button",
        { ariaLabel: `${words}: ${name}`, onclick: () => act({ action, student: number }) },
        words,
      );
    const row =
      rows.get(key) ??
      html(
        "li",
        {},
        html("span", {}, name, html("small", {}, facts)),
        needs !== "" && button(needs === "seat" ? "Deal in" : "Play for", needs),
        button("Remove", "remove"),
      );
    return { key, row, rank: ["seat", "play", ""].indexOf(needs) };
  });
  rows = new Map(entries.toSorted((a, b) => a.rank - b.rank).map(({ key, row }) => [key, row]));
  const list = byId("roster", HTMLElement);
  const wanted = [...rows.values()];
  for (const row of list.querySelectorAll("li")) if (!wanted.includes(row)) row.remove();
  wanted.forEach((row, at) => {
    if (list.children[at] !== row) list.insertBefore(row, list.children[at] ?? null);
  });
}
