"""The world outside the model. `run`, `sweep` and `GraphStream` are the ways in from Python."""

from typing import TYPE_CHECKING

from ..protocol.lazy import lazy_names

if TYPE_CHECKING:
    from ..protocol.errors import BadInputError, BrokenRunError
    from .result import Result
    from .runner import run
    from .streams import GraphStream
    from .sweeps import sweep

__all__ = ["BadInputError", "BrokenRunError", "GraphStream", "Result", "run", "sweep"]

_HOMES = {
    "BadInputError": "..protocol.errors",
    "BrokenRunError": "..protocol.errors",
    "GraphStream": ".streams",
    "Result": ".result",
    "run": ".runner",
    "sweep": ".sweeps",
}
__getattr__ = lazy_names(__name__, _HOMES)
