"""One decoding of compact sketches: which cells are read when, and at what risk."""

import numpy as np

from ..arrays import Cells, flattened
from ..components import Components
from ..sketch import Samples
from .hashes import Hashes
from .layout import READ_BUDGET, Layout
from .reading import EMPTY, FAILED, UNREAD, Found, Plan, read_components
from .rescue import rescue_component

# Rescue's time is held to about that of sketching a graph of this average degree.
_GUESSES_PER_VERTEX = 2048
_GUESSES_AT_LEAST = 1 << 20


class CompactSampler:
    """Draws edges from the sums of components, round by round.

    Every read that could yield a false edge is charged to a budget, and none is made past it.
    That is what makes `wrong_bound` hold for any graph. The unit is a chance of 2^−width.
    """

    def __init__(self, layout: Layout, hashes: Hashes, cells: Cells) -> None:
        self._layout = layout
        self._hashes = hashes
        self._cells = flattened(cells)
        self._round = 0
        self._failed_at_size = np.zeros(layout.n, np.int64)
        self._guesses = _GUESSES_AT_LEAST + _GUESSES_PER_VERTEX * layout.n
        self.budget = float(READ_BUDGET * layout.n**2)

    def sample(self, components: Components) -> Samples:
        columns = self._layout.columns
        # Several edges from every vertex leave few between the components that they form, so
        # no level is needed for cuts much larger than n.
        opening = max(3, columns // 4)
        first_column = (opening + self._round) % columns if self._round else 0
        wanted = 1 if self._round else opening
        self._round += 1

        sizes = np.diff(components.offsets)
        unchanged = self._failed_at_size[components.names] == sizes
        states = np.where(unchanged, FAILED, UNREAD).astype(np.int8)
        found = self._read(components, states, first_column, wanted)
        failed = states == FAILED
        self._failed_at_size[components.names[failed]] = sizes[failed]
        if not len(found) and failed.any():
            found = self._rescue(components, np.flatnonzero(failed), sizes)
        edges = found[:, :2].astype(np.int32)
        return Samples(edges, found[:, 2], states == EMPTY, exhausted=not len(found))

    def absent_edge(self) -> tuple[int, int] | None:
        """Read every vertex for an edge with a negative count."""
        n, step = self._layout.n, 4096
        vertices = np.arange(n, dtype=np.int32)
        for start in range(0, n, step):
            block = vertices[start : start + step]
            singles = Components(vertices, block, np.arange(len(block) + 1), block)
            self.budget = np.inf
            found = self._read(singles, np.zeros(len(block), np.int8), 0, 2 * self._layout.columns)
            for u, v, _ in found[found[:, 2] < 0].tolist():
                return min(u, v), max(u, v)
        return None

    def _read(
        self, components: Components, states: np.ndarray, first_column: int, wanted: int
    ) -> Found:
        layout = self._layout
        # Each factor of two in a count costs a bit of the edge's word and a bit of its check.
        spare_bits = max(0, min(64 - 2 * layout.vertex_bits, (128 - layout.width) // 2, 60))
        plan = Plan(first_column, wanted, spare_bits)
        groups = components.labels, components.offsets, components.members
        found, self.budget = read_components(
            self._hashes, plan, self._cells, groups, states, self.budget
        )
        negative = found[:, 2] < 0
        if layout.counted or not negative.any():
            return found
        # Without a count, a negative edge is believed only when it is seen twice.
        suspects, sightings = np.unique(found[negative], axis=0, return_counts=True)
        return np.concatenate([found[~negative], suspects[sightings > 1]])

    def _rescue(self, components: Components, stuck: np.ndarray, sizes: np.ndarray) -> Found:
        layout, labels = self._layout, components.labels
        rarities = np.array(layout.rarities, np.int64)
        candidates = components.members[
            np.isin(labels[components.members], components.names[stuck])
        ]
        rescued = [np.empty((0, 3), np.int64)]
        reached: set[int] = set()
        for index in stuck[np.argsort(sizes[stuck], kind="stable")]:
            size, name = int(sizes[index]), int(components.names[index])
            if size > layout.rescue or self._guesses < size * (len(candidates) - size):
                break
            if name in reached:
                continue
            found, self.budget, self._guesses = rescue_component(
                self._hashes,
                self._cells,
                components.members_of(index),
                candidates[labels[candidates] != name],
                rarities,
                self.budget,
                self._guesses,
            )
            rescued.append(found)
            reached.update(labels[found[:, 1]].tolist())
        return np.concatenate(rescued)
