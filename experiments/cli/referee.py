"""oneround referee"""

import argparse
from pathlib import Path

from ..options import read_options
from ..options.shared import OutputOptions
from .arguments import add_options, given


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="written by oneround send or by run --save")
    add("--scheme", metavar="FILE.py:CLASS", help="your own scheme, if the players used one")
    add_options(parser, OutputOptions)


def execute(arguments: argparse.Namespace) -> int:
    from ..game import referee_folder
    from .report import report

    options = read_options(OutputOptions, given(arguments, OutputOptions))
    return report(referee_folder(arguments.folder, arguments.scheme, options), arguments.json)
