"""The sketches of all vertices, held by one party and changed by insertions and deletions."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy import uint32

from ...protocol.arrays import Cells, Counts, Edges, Octets, Signs, Vertices, Written
from ...protocol.errors import BadInputError
from ...protocol.jit import kernel
from ...protocol.sketch import LinearSketch
from ..answer import Answer
from ..boruvka import AbsentEdgeError
from .grouping import UpdateBuffer
from .guard import Guard

# Merging and saving go through the rows in blocks, so as not to need their memory twice.
_BLOCK_BYTES = 1 << 22


class NegativeDegreeError(BadInputError):
    """A vertex lost more edges than it was given."""

    def __init__(self, vertex: int) -> None:
        super().__init__(vertex)
        self.vertex = vertex

    def __str__(self) -> str:
        return f"more edges were deleted at vertex {self.vertex} than were inserted"


class DynamicSketch:
    """One pass over updates, in memory that does not depend on their number.

    By linearity the cells depend only on how often each edge is present, and not on the order of
    the updates or on how they were shared among sketches that are merged. So a deletion may come
    before its insertion: only an answer needs a real graph.

    A caller with several threads holds `guard.lock`.
    """

    def __init__(self, sketch: LinearSketch, solve: Callable[[Cells], Answer]) -> None:
        self.guard = Guard()
        self.insertions = self.deletions = 0
        self._sketch = sketch
        self._solve = solve
        self._cells = sketch.zeros(sketch.stream_rows)
        self._answer: Answer | None = None
        self._has_vertex_rows = sketch.stream_rows == sketch.n
        self.degrees: Counts = np.zeros(sketch.n if self._has_vertex_rows else 0, np.int64)
        self._buffer = UpdateBuffer(len(self.degrees), 8 * sketch.words)
        self.block_rows = max(1, _BLOCK_BYTES // max(1, 8 * sketch.words))

    def update(self, edges: Edges, signs: Signs) -> int | None:
        """Apply updates to vertices below n, none of them a loop, in C-contiguous arrays.

        Return the row of the first deletion that leaves one of its ends with a negative degree.
        """
        with self.guard.changing():
            return self._update(edges, signs) if len(edges) else None

    def _update(self, edges: Edges, signs: Signs) -> int | None:
        self._answer = None
        deletions = int(np.count_nonzero(signs < 0))
        self.insertions += len(edges) - deletions
        self.deletions += deletions
        if not self._has_vertex_rows:
            self._sketch.update(self._cells, edges, signs.astype(np.int64))
            return None
        overdrawn = _count_degrees(edges.reshape(-1), signs, self.degrees)
        while len(edges):
            room = self._buffer.room
            self._buffer.extend(edges[:room], signs[:room])
            edges, signs = edges[room:], signs[room:]
            if not self._buffer.room:
                self._drain()
        return None if overdrawn < 0 else overdrawn

    def flush(self) -> None:
        self.guard.check()
        if len(self._buffer):
            with self.guard.changing():
                self._drain()

    def _drain(self) -> None:
        for ends in self._buffer.drain():
            self._sketch.add_ends(self._cells, 0, ends)

    @property
    def cells(self) -> Cells:
        self.flush()
        return self._cells

    def answer(self) -> Answer:
        """Decode, or repeat the last answer if no update came since."""
        self.guard.check()
        if self._answer is None:
            self.check()
            self._answer = self._solve(self.cells)
        return self._answer

    def check(self) -> None:
        """Raise if the state shows that an absent edge was deleted. It does not always."""
        if not self.deletions:
            return
        if edge := self._sketch.find_absent_edge(self.cells):
            raise AbsentEdgeError(*sorted(edge))
        if len(self.degrees) and self.degrees.min() < 0:
            raise NegativeDegreeError(int(self.degrees.argmin()))

    def merge(self, other: "DynamicSketch") -> None:
        """Add the updates of a sketch that the caller knows to have the same parameters."""
        mine, theirs = self.cells, other.cells
        with self.guard.changing():
            for rows in self._blocks():
                mine[rows] = self._sketch.add(mine[rows], theirs[rows])
            self.degrees += other.degrees
            self.insertions += other.insertions
            self.deletions += other.deletions
            self._answer = None

    def payloads(self) -> Iterator[Octets]:
        """Yield the rows as a message would carry them, `block_rows` at a time."""
        cells = self.cells
        return (self._sketch.pack(cells[rows]) for rows in self._blocks())

    def restore(
        self, payloads: Iterable[Octets], degrees: Counts, insertions: int, deletions: int
    ) -> None:
        """Become the sketch that gave these."""
        cells = self.cells
        with self.guard.changing():
            for rows, block in zip(self._blocks(), payloads, strict=True):
                self._sketch.unpack(block.reshape(len(cells[rows]), -1), cells[rows])
            self.degrees[:] = degrees
            self.insertions, self.deletions, self._answer = insertions, deletions, None

    def _blocks(self) -> Iterator[slice]:
        for start in range(0, len(self._cells), self.block_rows):
            yield slice(start, start + self.block_rows)


@kernel
def _count_degrees(pairs: Vertices, signs: Signs, degrees: Written[Counts]) -> int:
    overdrawn = -1
    for i in range(len(signs)):
        u, v = uint32(pairs[2 * i]), uint32(pairs[2 * i + 1])
        degrees[u] += signs[i]
        degrees[v] += signs[i]
        if (degrees[u] | degrees[v]) < 0 and overdrawn < 0:
            overdrawn = i
    return overdrawn
