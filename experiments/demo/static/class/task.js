// One level of a student's sketch, to work out by hand. The server checks it.

import { html } from "../dom.js";
import { wordsFor } from "../request.js";
import { counted, figure, signed } from "../words.js";

/** @typedef {import("./screens.js").Act} Act */

/** @param {Card} card @param {Act} act @param {Act} attempt @returns {HTMLElement[]} */
export function taskScreen({ task, held, work, n, seed }, act, attempt) {
  if (!task) return [];
  const { level, entries, shape } = task;
  const kept = entries.filter((entry) => entry.kept);
  const share = `${kept.length} of your ${counted(entries.length, "edge")}`;
  const send = html("button", { className: "main", onclick: () => act({ action: "send" }) });
  send.append("Send my sketch");
  const rest = `The server works out c and the other levels from your card alone: ${shape}.`;
  const signs =
    "An edge has x = +1 if your number is the lower, and −1 if not. j numbers the pair.";
  const given = `Public: n = ${n}, seed = ${seed}. The seed decides what a level keeps.`;
  return [
    html("h1", {}, work === "solved" ? "✓ That is right" : `Work out level ${level}`),
    html("p", {}, `Level ${level} keeps ${share}:`),
    table(kept),
    ...(held ? [solution(kept, held), html("p", {}, rest), send] : [question(act, attempt)]),
    html("h2", {}, "Your signed vector"),
    html("p", {}, `${signs} All other entries are 0.`),
    table(entries),
    html("p", { className: "aside" }, given),
  ];
}

/** @param {Entry[]} entries */
function table(entries) {
  const head = html("tr", {}, ...["Edge to", "j", "x"].map((name) => html("th", {}, name)));
  const rows = entries.map(({ neighbour, j, x, kept }) => {
    const cells = [String(neighbour), String(j), signed(x)].map((cell) => html("td", {}, cell));
    return html("tr", { className: kept ? "kept" : "" }, ...cells);
  });
  return html("table", {}, head, ...rows);
}

/** @param {Act} act @param {Act} attempt */
function question(act, attempt) {
  const [a, b] = [numberField("a", "a = Σ j·x"), numberField("b", "b = Σ x")];
  const hint = html("p", { id: "hint", role: "alert" });
  const skip = html("button", { type: "button", onclick: () => act({ action: "skip" }) }, "Skip");
  const buttons = html("div", {}, skip, html("button", { className: "main" }, "Check"));
  const form = html("form", { className: "question" }, a.row, b.row, hint, buttons);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    hint.textContent = "";
    attempt({ action: "check", a: a.value(), b: b.value() }).catch((error) => {
      hint.textContent = wordsFor(error);
    });
  });
  return form;
}

/** A phone's number pad may have no minus, so a button gives one.
 * @param {string} id @param {string} label */
function numberField(id, label) {
  const input = html("input", { id, inputMode: "numeric", autocomplete: "off", required: true });
  const typed = () => input.value.replace(/[−–]/g, "-").replace(/[\s,+]/g, "");
  const onclick = () => {
    input.value = typed().startsWith("-") ? typed().slice(1) : `−${typed()}`;
    input.focus();
  };
  /** @type {HTMLElement} */
  const flip = html(
    "button",
    { type: "button", ariaLabel: `Change the sign of ${id}`, onclick },
    "±",
  );
  const row = html("div", {}, html("label", { htmlFor: id }, label), flip, input);
  return { row, value: () => (/^-?\d+$/.test(typed()) ? Number(typed()) : null) };
}

/** @param {Entry[]} kept @param {{a: number, b: number}} held */
function solution(kept, { a, b }) {
  /** @param {string} name @param {(entry: Entry) => number} term @param {number} value */
  const worked = (name, term, value) => {
    const terms = kept.map((entry) => `${entry.x > 0 ? "+" : "−"}${term(entry)}`).join(" ");
    return html("p", {}, `${name} = ${terms || 0} = `, html("b", {}, figure(value)));
  };
  const lines = [worked("a", ({ j }) => j, a), worked("b", () => 1, b)];
  return html("div", { id: "solution" }, ...lines);
}
