"""Schemes by name."""

from collections.abc import Callable

from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...protocol.sketches import SKETCHES
from .baselines import ListScheme, RowScheme
from .custom import CustomScheme
from .scheme import Scheme
from .sketching import SketchScheme
from .user_code import UserCode

BUILT_IN_SCHEMES: dict[str, Callable[[Parameters], Scheme]] = {
    **dict.fromkeys(SKETCHES, SketchScheme),
    "row": RowScheme,
    "neighbours": ListScheme,
    "sample": ListScheme,
}


def read_user_code(scheme: str) -> UserCode | None:
    """Return the code that FILE.py:CLASS names, or None for a built-in scheme."""
    if scheme in BUILT_IN_SCHEMES:
        return None
    if ":" in scheme or scheme.endswith(".py"):
        return UserCode.read(scheme)
    known = ", ".join(BUILT_IN_SCHEMES)
    raise BadInputError(f"unknown scheme {scheme!r}; choose from {known}, or give FILE.py:CLASS")


def make_scheme(parameters: Parameters, code: UserCode | None = None) -> Scheme:
    """Build the scheme that `parameters` name; `code` spares a second reading of its file.

    FILE.py:CLASS runs that file. So a name that the user did not type, such as one in stored
    parameters, must first be found in BUILT_IN_SCHEMES.
    """
    code = code or read_user_code(parameters.scheme)
    if code is None:
        return BUILT_IN_SCHEMES[parameters.scheme](parameters)
    return CustomScheme(parameters, code)
