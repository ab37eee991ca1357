"""The compact sketch: a cell is the sum of ±token(edge) over the edges that land on it."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..arrays import Cells, Counts, Octets, Vertices, flattened
from ..limits import WRONG_TARGET
from ..sketch import GraphSketch
from .adding import add_ends
from .layout import Layout
from .packing import Packing
from .sampler import CompactSampler
from .table import make_table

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
        self.table = make_table(layout, seed)
        self._packing = _packing_for(layout)
        self.words = self.table.masks.size * layout.columns
        self.payload_bytes = self._packing.payload_bytes
        self.wrong_bound = layout.wrong_bound
        self.settings = {
            name: str(getattr(layout, name)) for name in ("columns", "levels", "width", "rescue")
        }
        self._arguments = (n, seed, delta, wrong, self.settings, counted)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Arrays that come through Ray are read-only, for which numba would compile again.
        return CompactSketch, self._arguments

    def add_ends(
        self,
        cells: Cells,
        first: int,
        owners: Vertices,
        others: Vertices,
        counts: Counts | None = None,
    ) -> None:
        add_ends(
            self.table,
            *flattened(cells),
            int(first),
            _plain(owners, np.int32),
            _plain(others, np.int32),
            _ONE_OF_EACH if counts is None else _plain(counts, np.int64),
        )

    def is_zero(self, cells: Cells) -> bool:
        planes, levels = self.table.masks.shape
        tables = cells.reshape(len(cells), planes, self.layout.columns, levels)
        return not (tables & self.table.masks[:, None, :]).any()

    def pack(self, cells: Cells) -> Octets:
        return self._packing.pack(cells)

    def unpack(self, payloads: Octets, cells: Cells) -> None:
        self._packing.unpack(payloads, cells)

    def sampler(self, cells: Cells) -> CompactSampler:
        return CompactSampler(self.layout, self.table, cells)

    def find_absent_edge(self, cells: Cells) -> tuple[int, int] | None:
        return self.sampler(cells).absent_edge() if self.reads_are_sure else None


def _plain(array: np.ndarray, dtype: type) -> np.ndarray:
    """Give every array the one type for which the kernel is compiled."""
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.writeable else array.copy()
