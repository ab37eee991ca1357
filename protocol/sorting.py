"""Sorting inside a kernel."""

from .arrays import Vertices
from .jit import inlined


@inlined
def sort_short(values: Vertices) -> None:
    """Shell's sort, for short or nearly sorted rows. numba's own allocates at every call."""
    step = 1
    while 9 * step < len(values):
        step = 3 * step + 1
    while step:
        for start in range(step, len(values)):
            value, at = values[start], start
            while at >= step and values[at - step] > value:
                values[at] = values[at - step]
                at -= step
            values[at] = value
        step //= 3
