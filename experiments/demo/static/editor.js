// Drawing a graph by hand. Each change is handed on at once, to be run.

import { notify } from "./dom.js";
import { pointsIn } from "./geometry.js";
import { drawPlaced, place, radiusAmong } from "./graph.js";
import { BODY, narrow } from "./stage.js";
import { group, rectangle } from "./svg.js";
import { counted, sameEdge } from "./words.js";

const DRAG_PIXELS = 6;
const BORDER = 24;
const TALL_BOARD = { ...BODY, width: 572, height: 680 };

export class Editor {
  /** @type {number | null} */
  selected = null;

  /**
   * @param {Drawing} drawing
   * @param {{mostVertices: number, redraw(): void, commit(drawing: Drawing): void}} host
   */
  constructor(drawing, host) {
    const { names, edges } = drawing;
    this.board = narrow.matches ? TALL_BOARD : BODY;
    const { x, y, width, height } = this.board;
    /** @param {Pair} point */
    const onBoard = ([u, v]) => u === within(u, x, width) && v === within(v, y, height);
    // What was drawn here stays where it was put.
    const kept = drawing.positions.every(onBoard);
    const positions = kept ? drawing.positions : place(drawing, this.board).points;
    /** @type {Drawing} */
    this.drawing = { names, edges, positions };
    this.host = host;
  }

  /** @returns {Slide} */
  slide() {
    const { drawing, selected } = this;
    const placing = { points: drawing.positions, radius: radiusAmong(drawing.positions) };
    const board = group(
      "board",
      rectangle(this.board, "card"),
      drawPlaced(drawing, placing, {
        vertex: (vertex) => (vertex === selected ? "picked" : ""),
        onEdge: (edge) => this.toggleEdge(edge),
      }),
    );
    board.addEventListener("pointerdown", (event) => this.press(event));

    const sizes = [
      counted(drawing.names.length, "vertex", "vertices"),
      counted(drawing.edges.length, "edge"),
    ];
    return {
      // In a column, a title that wraps or a button that comes and goes would move the board.
      title: narrow.matches ? sizes.join(", ") : `Draw a graph: ${sizes.join(", ")}`,
      body: board,
      corner:
        narrow.matches || selected !== null
          ? { words: "Remove vertex", action: () => this.remove() }
          : undefined,
      caption:
        selected === null
          ? "Click the board for a new vertex, two vertices to join them, an edge to remove it. Drag to move."
          : "Click another vertex to join it to this one, or the board for a new vertex that is its neighbour.",
    };
  }

  /** @param {PointerEvent} down */
  press(down) {
    const target = /** @type {SVGElement} */ (down.target);
    const onBoard = pointsIn(/** @type {Element} */ (down.currentTarget));
    const { board } = this;
    /** @param {PointerEvent} event @returns {Pair} */
    const pointOf = (event) => {
      const [x, y] = onBoard(event);
      return [within(x, board.x, board.width), within(y, board.y, board.height)];
    };
    if (down.button !== 0) return;
    if (target.matches(".card")) return this.add(pointOf(down));
    const pressed = target.closest("[data-vertex]")?.getAttribute("data-vertex");
    if (!pressed) return;
    const vertex = Number(pressed);
    const gesture = new AbortController();
    let dragged = false;
    /** @param {PointerEvent} event */
    const move = (event) => {
      dragged ||= Math.hypot(event.x - down.x, event.y - down.y) > DRAG_PIXELS;
      if (!dragged) return;
      this.drawing.positions = this.drawing.positions.with(vertex, pointOf(event));
      this.host.redraw();
    };
    const release = () => {
      gesture.abort();
      if (dragged) this.update({});
      else this.pick(vertex);
    };
    addEventListener("pointermove", move, { signal: gesture.signal });
    addEventListener("pointerup", release, { signal: gesture.signal });
    addEventListener("pointercancel", () => gesture.abort(), { signal: gesture.signal });
  }

  /** @param {number} vertex */
  pick(vertex) {
    const { selected } = this;
    if (selected !== null && selected !== vertex) return this.toggleEdge([selected, vertex]);
    this.selected = selected === null ? vertex : null;
    this.host.redraw();
  }

  /** @param {Pair} edge */
  toggleEdge(edge) {
    const { edges } = this.drawing;
    const others = edges.filter((other) => !sameEdge(other, edge));
    this.update({ edges: others.length < edges.length ? others : [...edges, edge] });
  }

  /** @param {Pair} point */
  add(point) {
    const { names, edges, positions } = this.drawing;
    const { mostVertices } = this.host;
    if (names.length >= mostVertices) {
      return notify(`The demo draws at most ${mostVertices} vertices.`);
    }
    let number = names.length + (names.includes("0") ? 0 : 1);
    while (names.includes(String(number))) number += 1;
    this.update({
      names: [...names, String(number)],
      positions: [...positions, point],
      edges: this.selected === null ? edges : [...edges, [this.selected, names.length]],
    });
  }

  remove() {
    const { selected } = this;
    const { names, edges, positions } = this.drawing;
    if (selected === null) return notify("Click a vertex first.");
    if (names.length === 1) return notify("A graph needs at least one vertex.");
    /** @param {number} vertex */
    const renumber = (vertex) => (vertex > selected ? vertex - 1 : vertex);
    this.update({
      names: names.toSpliced(selected, 1),
      positions: positions.toSpliced(selected, 1),
      edges: edges
        .filter((edge) => !edge.includes(selected))
        .map(([u, v]) => [renumber(u), renumber(v)]),
    });
  }

  /** @param {Partial<Drawing>} patch */
  update(patch) {
    this.drawing = { ...this.drawing, ...patch };
    this.selected = null;
    this.host.redraw();
    this.host.commit(this.drawing);
  }
}

/** @param {number} value @param {number} start @param {number} length */
function within(value, start, length) {
  return Math.max(start + BORDER, Math.min(start + length - BORDER, value));
}
