// Saves the frame as an SVG that needs no style sheet or font, for slides and notes.

import { byId } from "./dom.js";
import { element } from "./svg.js";

const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap"];
const ONLY_FOR_THE_PAGE = ["class", "style", "role", "tabindex"];

/** @param {HTMLElement} stage */
export function saveFrame(stage) {
  const svg = /** @type {SVGSVGElement} */ (stage.firstElementChild);
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true));
  const copies = [...copy.querySelectorAll("*")];
  svg.querySelectorAll("*").forEach((node, index) => {
    const style = getComputedStyle(node);
    for (const name of PAINT) copies[index].setAttribute(name, style.getPropertyValue(name));
  });
  for (const node of copy.querySelectorAll(".hint, .target")) node.remove();
  for (const node of [copy, ...copies]) {
    for (const name of ONLY_FOR_THE_PAGE) node.removeAttribute(name);
  }
  const fonts = element("style", {});
  fonts.textContent = byId("fonts", HTMLStyleElement).textContent;
  copy.append(fonts);
  copy.setAttribute("width", String(svg.viewBox.baseVal.width));
  copy.setAttribute("height", String(svg.viewBox.baseVal.height));
  const file = new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = `oneround-${svg.dataset.frame}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
