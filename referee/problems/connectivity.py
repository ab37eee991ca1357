"""Connectivity: Borůvka's algorithm, once."""

from ...protocol.sketch import GraphSketch
from ..answer import Answer
from ..boruvka import boruvka
from ..rows import SketchRows


def solve_connectivity(sketch: GraphSketch, rows: SketchRows) -> Answer:
    return boruvka(sketch, rows).answer()
