"""Bounds that hold for every scheme."""

MAX_VERTICES = 2**31 - 1
MIN_DELTA = 1e-100

WRONG_TARGET = 1e-6
"""The most that a sketch's `wrong_bound` may be with its default parameters."""

MOST_EXCHANGES = 100
"""Unless the user raises it. It ends a scheme that would never answer."""
