"""The options of `oneround check`."""

from dataclasses import dataclass

from ...protocol.errors import BadInputError
from . import values
from .declaring import option
from .shared import ExchangeOptions, SchemeOptions


@dataclass(frozen=True)
class CheckOptions(SchemeOptions, ExchangeOptions):
    """the check"""

    engine: str = option(
        "local", values.one_of("ray", "local"), "ray|local", "this process (default), or Ray"
    )
    seconds: float = option(
        20.0, values.number, "S", "search for this long, but at least once through (default: 20)"
    )
    output: str | None = option(None, values.path, "FILE", "write the failing graph, for run")

    def __post_init__(self) -> None:
        if not 0 < self.seconds < float("inf"):
            raise BadInputError(f"--seconds takes a number above 0, not {self.seconds}")
