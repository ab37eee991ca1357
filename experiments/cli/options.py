"""Options that several commands share."""

import argparse
from typing import Any

from ..files import paths

PROBLEMS = "connectivity (default), bipartite, edge-connectivity, min-cut, sparsifier or edges"
SCHEMES = "compact (default), textbook, row, neighbours, sample, or your own as FILE.py:CLASS"


def add_problem(parser: argparse.ArgumentParser, problems: str = PROBLEMS) -> None:
    add = parser.add_argument_group("problem").add_argument
    add("--problem", default="connectivity", metavar="P", help=problems)
    add("--k", type=int, help="the connectivity to test, or the most edges to recover")
    add("--eps", type=float, metavar="E", help="an approximation's relative error")


def add_scheme(
    parser: argparse.ArgumentParser, schemes: str = SCHEMES, seed_required: bool = False
) -> None:
    add = parser.add_argument_group("scheme").add_argument
    add("--scheme", default="compact", metavar="S", help=schemes)
    seed_help = "the shared seed" if seed_required else "the shared seed (default: a fresh one)"
    add("--seed", type=int, required=seed_required, metavar="N", help=seed_help)
    add(
        "--delta",
        type=float,
        metavar="D",
        help="target for the chance of undecided (default: 1/n, at most 0.001)",
    )
    add(
        "--param",
        action="append",
        metavar="NAME=VALUE",
        help="override a scheme's own parameter, such as columns or repetitions",
    )


def add_engine(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("engine").add_argument
    add("--engine", choices=("ray", "local"), default="ray", help="Ray (default), or this process")
    add("--address", metavar="A", help="join this Ray cluster (default: start a private Ray)")
    add("--players", metavar="N|each", help="N player actors, or one for each vertex")


def add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading, where the file does not tell").add_argument
    add("--format", metavar="F", help="the file's format")
    add("--header", action=argparse.BooleanOptionalAction, help="the first row names the columns")
    add("--fields", metavar="SOURCE,TARGET[,WEIGHT]", help="the columns to read")
    add("--n", type=int, help="the number of vertices")


def add_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--output", metavar="FILE", help="write the edges found, as .csv or .json")
    add("--labels", metavar="FILE", help="write each vertex's component, as .csv or .json")
    add("--json", action="store_true", help="print JSON, and nothing else")


def keywords(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def check_standard_output(options: argparse.Namespace) -> None:
    if options.json:
        paths.check_standard_output({"--output": options.output, "--labels": options.labels})
