"""The compact sketch: a cell is the sum of ±token(edge) over the edges that land on it."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..arrays import Cells, Octets, flattened
from ..ends import Ends
from ..limits import WRONG_TARGET
from ..sketch import GraphSketch
from .adding import add_ends
from .hashes import make_hashes
from .layout import Layout
from .packing import Packing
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

    def sampler(self, cells: Cells) -> CompactSampler:
        return CompactSampler(self.layout, self.hashes, cells)
