"""Connectivity: Borůvka's algorithm, once."""

from ...protocol.arrays import Cells
from ...protocol.sketch import GraphSketch
from ..answer import Answer
from ..boruvka import boruvka


def solve_connectivity(sketch: GraphSketch, cells: Cells) -> Answer:
    return boruvka(sketch, cells).answer()
