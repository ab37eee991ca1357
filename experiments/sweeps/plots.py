"""The four plots of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path as MarkerPath
from matplotlib.ticker import MaxNLocator

from .canvas import MOST_CURVES, Canvas, line_style, log_scale, paper_style, plain
from .curves import (
    Curve,
    Trait,
    crossing,
    exponent_of_log,
    failure_curves,
    join,
    name_curves,
    rounded,
    row_bits,
    size_curves,
)
from .record import SweepRecord
from .summary import PointSummary, Rate

_N, _BITS = "vertices $n$", "longest message (bits)"
_REFERENCE = {"color": "0.55", "linewidth": 0.8, "zorder": 1}
_EVERY_TRAIT_BUT_N: tuple[Trait, ...] = ("scheme", "params", "delta", "graph")


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    files: dict[str, bytes]


def draw_plots(record: SweepRecord, rows: Sequence[PointSummary]) -> list[Plot]:
    """Draw what was measured. A plot with more curves than line styles goes on in a second."""
    rows = [row for row in rows if row.point.n > 0]
    sizes = size_curves(record, rows)
    decoded = [row for row in rows if row.undecided is not None]
    with_rounds = [row for row in decoded if row.mean_rounds is not None]
    kinds: list[tuple[str, str, Sequence[Curve], Callable[[Sequence[Curve]], Canvas]]] = [
        (
            "bits-against-n",
            "The longest message, header included. Grey curves are formulas, for reference.",
            sizes,
            lambda curves: _bits(curves, sizes),
        ),
        (
            "failures-against-bits",
            "Rates with exact 95% intervals. Where nothing failed, the interval's upper end.",
            failure_curves(record, decoded),
            _failures,
        ),
        (
            "rounds-against-n",
            "Borůvka rounds that merged components, over the correct trials.",
            join(record, with_rounds, _EVERY_TRAIT_BUT_N),
            _rounds,
        ),
        (
            "time-against-n",
            "Median wall time of a trial on one core: all players together, then the referee.",
            join(record, decoded, _EVERY_TRAIT_BUT_N),
            _time,
        ),
    ]
    with paper_style():
        return [
            Plot(name if number == 1 else f"{name}-{number}", caption, draw(page).render())
            for name, caption, curves, draw in kinds
            for number, page in zip(count(1), _pages(curves))
        ]


def _pages(curves: Sequence[Curve]) -> Iterator[Sequence[Curve]]:
    pages = -(-len(curves) // MOST_CURVES)
    for page in range(pages):
        yield curves[page * len(curves) // pages : (page + 1) * len(curves) // pages]


def _bits(curves: Sequence[Curve], everything: Sequence[Curve]) -> Canvas:
    labels, shared = name_curves(curves)
    canvas = Canvas(shared, _N, [_BITS])
    (panel,) = canvas.panels
    row, ring = row_bits(everything), None
    for number, (curve, label) in enumerate(zip(curves, labels, strict=True)):
        marker_size = 3.5 if len(curve.rows) < 16 else 2.5
        style: dict[str, Any] = line_style(number) | {"markersize": marker_size}
        (line,) = panel.plot(curve.sizes, curve.bits, **style)
        if bounds := [(r.point.n, r.message_bits) for r in curve.rows if r.lower_bound]:
            panel.plot(*np.transpose(bounds), **_bound_style(style["color"], upwards=True))
        notes = []
        if (exponent := exponent_of_log(curve)) is not None:
            notes.append(rf"fit $\log^{{{exponent:.1f}}} n$")
        if found := crossing(curve, row):
            notes.append(rf"beats the row from $n \approx$ {rounded(found.n)}")
            (ring,) = panel.plot(found.n, found.bits, "ko", markersize=9, mfc="none", mew=0.7)
        if bounds and notes:
            notes[-1] += "\n(if its lower bounds are tight)"
        joint = ": " if len(label) + 15 * len(notes) <= 38 else ":\n"
        canvas.explain(line, plain(label) + (joint + "; ".join(notes) if notes else ""))
    sizes = sorted({n for curve in curves for n in curve.sizes})
    log_scale(panel, "y")
    if len(sizes) > 1:
        _draw_references(canvas, curves, sizes, all(c.scheme != "row" for c in curves))
    if any(any(curve.lower_bounds) for curve in curves):
        arrow = Line2D([], [], **_bound_style("black", upwards=True))
        arrow.set_markersize(12)
        canvas.explain(arrow, "a lower bound: only a few players played")
        low, high = panel.get_ylim()
        panel.set_ylim(low, high * (high / low) ** 0.04)  # Room for the highest arrow.
    if ring:
        canvas.explain(ring, "where a sketch crosses the row")
    canvas.sizes_along_x(sizes)
    return canvas


def _draw_references(
    canvas: Canvas, curves: Sequence[Curve], sizes: Sequence[int], with_row: bool
) -> None:
    (panel,) = canvas.panels
    limits = panel.get_ylim()
    grid = np.geomspace(max(2, sizes[0]), sizes[-1], 64)
    sketches = [curve for curve in curves if not curve.is_baseline] or curves
    # Just above the shortest sketch's end, so that the eye can compare their slopes.
    lowest = min(sketches, key=lambda curve: curve.bits[-1])
    scale = float(f"{2 * lowest.bits[-1] / np.log2(max(2, lowest.sizes[-1])) ** 3:.1g}")
    cubes = scale * np.log2(grid) ** 3
    (line,) = panel.plot(grid, cubes, **_REFERENCE)
    canvas.explain(line, rf"reference: {scale:,.10g} $\log_2^3 n$")
    if with_row:
        (line,) = panel.plot(grid, grid, linestyle=":", **_REFERENCE)
        canvas.explain(line, "reference: $n$, a bare adjacency row")
    panel.set_ylim(min(limits[0], cubes[-1] / 4), max(limits[1], 1.2 * cubes[-1]))
    log_scale(panel, "y")


def _failures(curves: Sequence[Curve]) -> Canvas:
    labels, shared = name_curves(curves)
    canvas = Canvas(shared, _BITS, ["undecided (per trial)", "wrong (per trial)"])
    bound = None
    for number, (curve, label) in enumerate(zip(curves, labels, strict=True)):
        style, rows = line_style(number), sorted(curve.rows, key=lambda row: row.message_bits)
        for panel, outcome in zip(canvas.panels, ("undecided", "wrong"), strict=True):
            rates = [(row.message_bits, getattr(row, outcome)) for row in rows]
            bound = _draw_rates(panel, rates, style) or bound
        canvas.explain(Line2D([], [], **style), plain(label))
    if bound:
        canvas.explain(Line2D([], [], **_bound_style("black")), "none seen: the 95% upper bound")
    floor = min(panel.dataLim.ymin for panel in canvas.panels)
    for panel in canvas.panels:
        panel.set_ylim(min(floor / 3, 0.03), 1.5)
        log_scale(panel, "y")
    log_scale(canvas.panels[-1], "x")
    return canvas


def _draw_rates(panel: Axes, rates: Sequence[tuple[int, Rate]], style: dict[str, Any]) -> bool:
    """Return whether any rate was drawn as a bound."""
    seen = np.array([(bits, r.rate, r.low, r.high) for bits, r in rates if r.count]).reshape(-1, 4)
    bits, rate, low, high = seen.T
    panel.plot(bits, rate, **style)
    panel.vlines(bits, low, high, color=style["color"], linewidth=0.7)
    unseen = np.array([(bits, r.high) for bits, r in rates if not r.count]).reshape(-1, 2)
    panel.plot(*unseen.T, **_bound_style(style["color"]))
    # The curve's own marker, hollow, tells in grey whose bound this is.
    panel.plot(*unseen.T, **style | {"linestyle": "", "mfc": "none", "ms": 4.5, "mew": 0.7})
    return len(unseen) > 0


def _bound_style(colour: str, upwards: bool = False) -> dict[str, Any]:
    """An arrow from the point, to the side where the true value lies."""
    strokes = np.array([(0, 0), (0, 1), (-0.25, 0.65), (0, 1), (0.25, 0.65)])
    arrow = MarkerPath(strokes * (1, 1 if upwards else -1), [1, 2, 1, 2, 2])
    return {"color": colour, "linestyle": "", "marker": arrow, "ms": 18, "mew": 0.7, "mfc": "none"}


def _rounds(curves: Sequence[Curve]) -> Canvas:
    labels, shared = name_curves(curves)
    canvas = Canvas(shared, _N, ["Borůvka rounds"])
    (panel,) = canvas.panels
    for number, (curve, label) in enumerate(zip(curves, labels, strict=True)):
        means, most = np.array([(row.mean_rounds, row.max_rounds) for row in curve.rows]).T
        (line,) = panel.plot(curve.sizes, means, **line_style(number))
        panel.vlines(curve.sizes, means, most, color=line.get_color(), linewidth=0.7)
        canvas.explain(line, plain(label))
    sizes = sorted({n for curve in curves for n in curve.sizes})
    bar = Line2D([], [], color="black", linestyle="", marker="|", markersize=7, mew=0.7)
    canvas.explain(bar, "from the mean up to the most")
    if len(sizes) > 1:
        (line,) = panel.plot(sizes, np.log2(sizes), **_REFERENCE)
        canvas.explain(line, r"reference: $\log_2 n$")
    panel.set_ylim(0, 1.05 * max(1, panel.dataLim.ymax))
    panel.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    canvas.sizes_along_x(sizes)
    return canvas


def _time(curves: Sequence[Curve]) -> Canvas:
    labels, shared = name_curves(curves)
    canvas = Canvas(shared, _N, ["all players (s)", "referee (s)"])
    for number, (curve, label) in enumerate(zip(curves, labels, strict=True)):
        seconds = np.array([(row.sketch_seconds, row.decode_seconds) for row in curve.rows])
        for panel, measured in zip(canvas.panels, seconds.T, strict=True):
            panel.plot(curve.sizes, np.maximum(measured, 1e-6), **line_style(number))
        canvas.explain(Line2D([], [], **line_style(number)), plain(label))
    for panel in canvas.panels:
        log_scale(panel, "y")
    canvas.sizes_along_x([n for curve in curves for n in curve.sizes])
    return canvas
