"""oneround sweep: many runs, with tables, plots and a report."""

import argparse
from dataclasses import fields

from .plot import show
from .status import ANSWERED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE.toml", help="settings, which the options below override")
    add("--out", metavar="DIR", help="the folder; the same command again runs what it lacks")
    add("--graph", action="append", help="a spec or a file; repeat it for more (default: cycle)")
    add("--n", action="append", metavar="LIST", help="sizes: 64,256, or 2^4..2^12 for the powers")
    add(
        "--scheme",
        action="append",
        metavar="LIST",
        help="of compact (default), textbook, row, neighbours, sample, FILE.py:CLASS",
    )
    add("--trials", metavar="N", help="at each point (default: 20, or 1 with --sizes-only)")
    add("--delta", action="append", metavar="LIST", help="targets for the chance of undecided")
    add(
        "--param",
        action="append",
        metavar="NAME=LIST",
        help="values such as columns=2,4 or columns=1..6, for the schemes that have it",
    )
    add("--problem", metavar="P", help="as for run (default: connectivity)")
    add("--k", help="the problem's K")
    add("--eps", metavar="E", help="the problem's ε")
    add("--seed", metavar="N", help="all trials' seeds come from it (default: DIR's, or fresh)")
    add(
        "--sizes-only",
        action="store_true",
        default=None,
        help="decode nothing, at any n; a size is a lower bound (≥) if too many would have to play",
    )
    add("--engine", choices=("ray", "local"), help="default: ray, or local with --sizes-only")
    add("--address", metavar="A", help="join this Ray cluster")
    add("--format", metavar="F", help="how to read graph files, where they do not tell")
    add("--header", action=argparse.BooleanOptionalAction, help="their first row is a header")
    add("--fields", metavar="SOURCE,TARGET", help="their columns")


def execute(options: argparse.Namespace) -> int:
    from ..sweeps import sweep
    from ..sweeps.settings import Settings

    result = sweep(options.file, **{f.name: getattr(options, f.name) for f in fields(Settings)})
    earlier = sum(row.trials for row in result.summary) - result.new_trials
    print(f"ran {result.new_trials:,} trials" + (f", after {earlier:,} before" if earlier else ""))
    show(result)
    return ANSWERED
