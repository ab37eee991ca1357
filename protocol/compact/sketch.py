"""The compact sketch: a cell is the sum of ±token(edge) over the edges that land on it."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Cells, Counts, Matrix, Octets, Vertices, flattened
from ..ends import Ends
from ..limits import WRONG_TARGET
from ..neighbourhoods import Neighbourhoods
from ..sketch import GraphSketch, SummedRows
from .adding import add_ends
from .hashes import make_hashes
from .high_degree import HIGH_DEGREE, add_neighbours
from .layout import Layout
from .packing import Packing
from .reading import sum_rows
from .sampler import CompactSampler

_ONE_OF_EACH = np.empty(0, np.int64)

# Trials and the parts of a problem's sketch differ in their seeds alone.
_packing_for = lru_cache(maxsize=32)(Packing)


class CompactSketch(GraphSketch):
    """Undecided with a measured chance of at most δ; wrong with chance at most `wrong_bound`.

    The second holds if the hashes act as random functions. `counted` cells also keep the number
    of edges, so that an edge may be present many times.
    """

    def __init__(
        self,
        n: int,
        seed: int,
        delta: float,
        wrong: float = WRONG_TARGET,
        params: Mapping[str, str] | None = None,
        counted: bool = False,
    ) -> None:
        self.n = n
        self.layout = layout = Layout.for_targets(n, delta, wrong, params or {}, counted)
        self.hashes = make_hashes(layout, seed)
        self._packing = _packing_for(layout)
        self.words = self.hashes.masks.size * layout.columns
        self.payload_bytes = self._packing.payload_bytes
        self.wrong_bound = layout.wrong_bound
        self.settings = {
            name: str(getattr(layout, name)) for name in ("columns", "levels", "width", "rescue")
        }

    def of_block(self, block: Neighbourhoods) -> Cells:
        degrees = block.offsets[1:] - block.offsets[:-1]
        if self.layout.counted or degrees.max(initial=0) < HIGH_DEGREE:
            return super().of_block(block)
        cells, high = self.zeros(len(block)), degrees >= HIGH_DEGREE
        if not high.all():
            self.add_ends(cells, block.first, block.ends()[np.repeat(~high, degrees)])
        for row in np.flatnonzero(high).tolist():
            neighbours = block.neighbours[block.offsets[row] : block.offsets[row + 1]]
            add_neighbours(self.hashes, cells[row], block.first + row, neighbours)
        return cells

    def add_ends(self, cells: Cells, first: int, ends: Ends) -> None:
        counts = _ONE_OF_EACH if ends.counts is None else ends.counts
        add_ends(self.hashes, *flattened(cells), first, ends.owners, ends.others, counts)

    def is_zero(self, cells: Cells) -> bool:
        planes, levels = self.hashes.masks.shape
        tables = cells.reshape(len(cells), planes, self.layout.columns, levels)
        return not (tables & self.hashes.masks[:, None, :]).any()

    def pack(self, cells: Cells) -> Octets:
        return self._packing.pack(cells)

    def unpack(self, payloads: Octets, cells: Cells) -> None:
        self._packing.unpack(payloads, cells)

    @cached_property
    def strips(self) -> Matrix[np.int64]:
        """A strip is a column, without the words of a second plane that keep no bit."""
        planes, levels = self.hashes.masks.shape
        words = np.arange(self.words).reshape(planes, -1, levels).transpose(1, 0, 2)
        return words[:, self.hashes.masks != 0]

    def sum_strips(self, strips: Cells, members: Vertices, offsets: Counts) -> Cells:
        return sum_rows(strips, members, offsets)

    def sampler(self, rows: Cells | SummedRows) -> CompactSampler:
        return CompactSampler(self.layout, self.hashes, rows)
