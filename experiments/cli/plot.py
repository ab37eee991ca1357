"""oneround plot: a sweep's summary, plots and report, again from its stored trials."""

import argparse
from typing import TYPE_CHECKING

from .status import ANSWERED

if TYPE_CHECKING:
    from ..sweeps import SweepResult

_MOST_ROWS = 80


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="DIR", help="a sweep's folder, finished or not")


def execute(options: argparse.Namespace) -> int:
    from ..sweeps import plot

    show(plot(options.out))
    return ANSWERED


def show(result: "SweepResult") -> None:
    from ..sweeps.record import params_text

    decoded = result.summary[0].undecided is not None
    failures = ["undecided (95% interval)", "wrong (95% interval)"] if decoded else []
    table = [["graph", "scheme", "n", "δ", "bits", "trials", *failures]]
    for row in result.summary[:_MOST_ROWS]:
        point = row.point
        scheme = f"{point.scheme} {params_text(point.params)}".strip()
        numbers = f"{point.n:,}", f"{point.delta:.3g}", row.bits_text, f"{row.trials:,}"
        failures = [str(row.undecided), str(row.wrong)] if decoded else []
        table.append([point.graph, scheme, *numbers, *failures])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        aligned = zip(cells, "<<>>>><<", widths, strict=False)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in aligned).rstrip())
    if len(result.summary) > _MOST_ROWS:
        print(f"and {len(result.summary) - _MOST_ROWS:,} more points, in summary.csv")
    if any(row.lower_bound for row in result.summary):
        print("≥ marks a lower bound: only a few players played")
    for finding in result.findings:
        print(finding)
    if result.skipped:
        print(f"points skipped: {len(result.skipped):,}; the report says why")
    print(f"seed {result.seed}; report: {result.out / 'report.html'}")
