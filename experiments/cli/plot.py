"""oneround plot: a sweep's summary, plots and report, again from its stored trials."""

import argparse
from typing import TYPE_CHECKING

from .status import ANSWERED

if TYPE_CHECKING:
    from ..sweeps import SweepResult

_MOST_ROWS = 80


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="DIR", help="a sweep's folder, finished or not")
    parser.add_argument(
        "--bits",
        default="message",
        metavar="message|payload",
        help="draw whole messages (default), or their payloads without the header",
    )


def execute(options: argparse.Namespace) -> int:
    from ..sweeps import plot

    show(plot(options.out, bits=options.bits))
    return ANSWERED


def show(result: "SweepResult") -> None:
    from ..sweeps.result import overview

    table, notes = overview(result, _MOST_ROWS)
    lines = [[column.name for column in table.columns]]
    lines += [[cell.text for cell in row] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if column.side == "left" else str.rjust for column in table.columns]
    for cells in lines if table.rows else ():
        aligned = zip(pads, cells, widths, strict=True)
        print("  ".join(pad(cell, width) for pad, cell, width in aligned).rstrip())
    print("\n".join(notes))
