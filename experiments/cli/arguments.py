"""The flags of declared options."""

import argparse
from dataclasses import fields
from typing import Any

from ..files import paths
from ..options.declaring import flag_of
from ..options.shared import OutputOptions


def add_options(parser: argparse.ArgumentParser, kind: type, but: str = "") -> None:
    """Add a flag for each option, under the title of the class that declares it."""
    groups = {}
    for declared in (each for each in reversed(fields(kind)) if each.name != but):
        home = next(base for base in kind.__mro__ if declared.name in base.__annotations__)
        groups.setdefault(home.__doc__, []).insert(0, declared)
    for title, members in groups.items():
        group = parser.add_argument_group(title)
        for declared in members:
            group.add_argument(flag_of(declared.name), default=None, **declared.metadata["flag"])
    if issubclass(kind, OutputOptions):
        parser.add_argument("--json", action="store_true", help="print JSON, and nothing else")


def given(arguments: argparse.Namespace, kind: type) -> dict[str, Any]:
    """Return the options of this kind that are on the command line."""
    if issubclass(kind, OutputOptions) and arguments.json:
        paths.check_standard_output({"--output": arguments.output, "--labels": arguments.labels})
    values = {declared.name: getattr(arguments, declared.name) for declared in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}
