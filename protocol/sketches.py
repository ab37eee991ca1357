"""The connectivity sketches by name. Every other problem's sketch is built from one of them."""

from functools import partial

from .compact import CompactSketch
from .limits import WRONG_TARGET
from .parameters import Parameters
from .proved import ProvedSketch
from .sketch import GraphSketch, SketchFamily
from .textbook import TextbookSketch

SKETCHES = {"compact": CompactSketch, "proved": ProvedSketch, "textbook": TextbookSketch}


def family_of(given: Parameters, counted: bool) -> SketchFamily:
    """`counted` cells keep the number of their edges, so that a stream may repeat an edge."""
    return partial(SKETCHES[given.scheme], params=given.params, counted=counted)


def connectivity_sketch(given: Parameters, counted: bool) -> GraphSketch:
    return family_of(given, counted)(given.n, given.seed, given.delta, WRONG_TARGET)
