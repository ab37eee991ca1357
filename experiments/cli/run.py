"""oneround run"""

import argparse

from ..options.commands import RunOptions
from .arguments import add_options, given


def add_arguments(parser: argparse.ArgumentParser) -> None:
    graph = (
        "a file; a folder, a quoted glob or several files; - for standard input; "
        "or a spec such as lecture or cycle:n=1024"
    )
    parser.add_argument("graph", nargs="+", help=graph)
    add_options(parser, RunOptions)


def execute(arguments: argparse.Namespace) -> int:
    from ..runner import run
    from .report import report

    graph = arguments.graph if len(arguments.graph) > 1 else arguments.graph[0]
    return report(run(graph, **given(arguments, RunOptions), progress=True), arguments.json)
