"""The sketches of all n vertices, wherever they are kept: in one array, or in shards."""

from typing import TypeAlias

import numpy as np

from ..protocol.arrays import Cells, Counts, Edges
from ..protocol.sketch import CutSampler, GraphSketch, LinearSketch, SummedRows
from .shards.rows import ShardedRows, ShardedSampler

SketchRows: TypeAlias = Cells | ShardedRows


def forest_rows(sketch: LinearSketch, rows: SketchRows, index: int) -> SketchRows:
    """Return the rows of `sketch.forest_sketch(index)`."""
    return sketch.forest_cells(rows, index) if isinstance(rows, np.ndarray) else rows.part(index)


def without_edges(
    sketch: GraphSketch, rows: SketchRows, edges: Edges, counts: Counts
) -> SketchRows:
    if isinstance(rows, ShardedRows):
        return rows.minus(edges, counts)
    rest = rows.copy()
    sketch.update(rest, edges, -counts)
    return rest


def sampler_of(sketch: GraphSketch, rows: SketchRows | SummedRows) -> CutSampler | ShardedSampler:
    return ShardedSampler(rows) if isinstance(rows, ShardedRows) else sketch.sampler(rows)
