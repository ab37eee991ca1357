"""Schemes by name."""

from collections.abc import Callable

from ...protocol.errors import BadInputError
from ...protocol.limits import MOST_EXCHANGES
from ...protocol.parameters import Parameters
from ...protocol.sketches import SKETCHES
from .baselines import BoruvkaScheme, ListScheme, RowScheme
from .bound import BoundScheme
from .custom import CustomScheme
from .hybrid import HybridScheme
from .sketching import SketchScheme
from .user_class import ClassCode
from .user_code import FileCode, UserCode

BUILT_IN_SCHEMES: dict[str, Callable[[Parameters], BoundScheme]] = {
    **dict.fromkeys(SKETCHES, SketchScheme),
    "hybrid": HybridScheme,
    "row": RowScheme,
    "half-row": RowScheme,
    "neighbours": ListScheme,
    "sample": ListScheme,
    "boruvka": BoruvkaScheme,
}


def read_user_code(scheme: str | type) -> UserCode | None:
    """Return the code of a class or of FILE.py:CLASS, or None for a built-in scheme."""
    if isinstance(scheme, type):
        return ClassCode.of(scheme)
    if scheme in BUILT_IN_SCHEMES:
        return None
    if ":" in scheme or scheme.endswith(".py"):
        return FileCode.read(scheme)
    known = ", ".join(BUILT_IN_SCHEMES)
    raise BadInputError(f"unknown scheme {scheme!r}; choose from {known}, or give FILE.py:CLASS")


def make_scheme(
    parameters: Parameters, code: UserCode | None = None, most_exchanges: int = MOST_EXCHANGES
) -> BoundScheme:
    """Build the scheme that `parameters` name; `code` spares a second reading of its file.

    FILE.py:CLASS runs that file. So a name that the user did not type, such as one in stored
    parameters, must first be found in BUILT_IN_SCHEMES.
    """
    code = code or read_user_code(parameters.scheme)
    built = (
        CustomScheme(parameters, code) if code else BUILT_IN_SCHEMES[parameters.scheme](parameters)
    )
    built.most_exchanges = most_exchanges
    return built
