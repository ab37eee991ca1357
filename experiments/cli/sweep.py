"""oneround sweep: many runs, with tables, plots and a report."""

import argparse

from ..options.sweep import SweepOptions
from .arguments import add_options, given
from .plot import show
from .status import ANSWERED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE.toml", help="settings, which flags override"
    )
    add_options(parser, SweepOptions)


def execute(arguments: argparse.Namespace) -> int:
    from ..sweeps import sweep

    result = sweep(arguments.file, **given(arguments, SweepOptions))
    if arguments.dry_run:
        show(result)
        return ANSWERED
    earlier = sum(row.trials for row in result.summary) - result.new_trials
    print(f"ran {result.new_trials:,} trials" + (f", after {earlier:,} before" if earlier else ""))
    show(result)
    return ANSWERED
