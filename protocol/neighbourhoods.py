"""What a block of players knows: each one's own neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Counts, Edges, Vertices
from .ends import Ends
from .jit import kernel


@dataclass(frozen=True)
class Neighbourhoods:
    """Vertex `first + i` has the neighbours `neighbours[offsets[i]:offsets[i + 1]]`."""

    first: int
    offsets: Counts
    neighbours: Vertices

    @classmethod
    def of_vertex(cls, vertex: int, neighbours: ArrayLike) -> "Neighbourhoods":
        listed = np.array(neighbours, np.int32).reshape(-1)
        return cls(vertex, np.array([0, len(listed)], np.int64), listed)

    @classmethod
    def of_edges(cls, n: int, edges: Edges) -> "Neighbourhoods":
        """Return all n neighbourhoods. Sorted edges, low end first, give sorted neighbours."""
        return cls(0, *_group_by_vertex(n, np.ascontiguousarray(edges, np.int32)))

    @classmethod
    def of_keys(cls, vertices: range, keys: Counts) -> "Neighbourhoods":
        """Return the block whose ends are these sorted, distinct `owner << 32 | other`."""
        offsets = keys.searchsorted(np.arange(vertices.start, vertices.stop + 1) << 32)
        return cls(vertices.start, offsets, keys.astype(np.int32))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[tuple[int, Vertices]]:
        for row in range(len(self)):
            yield self.first + row, self.neighbours[self.offsets[row] : self.offsets[row + 1]]

    def rows(self, start: int, stop: int) -> "Neighbourhoods":
        """Return the block of these rows, which holds nothing about the others."""
        offsets = self.offsets[start : stop + 1]
        return Neighbourhoods(
            self.first + start, offsets - offsets[0], self.neighbours[offsets[0] : offsets[-1]]
        )

    def blocks(self) -> Iterator["Neighbourhoods"]:
        yield self

    def ends(self) -> Ends:
        vertices = np.arange(self.first, self.first + len(self), dtype=np.int32)
        return Ends(np.repeat(vertices, np.diff(self.offsets)), self.neighbours)


@kernel
def _group_by_vertex(n: int, edges: Edges) -> tuple[Counts, Vertices]:
    offsets = np.zeros(n + 1, np.int64)
    for i in range(len(edges)):
        offsets[edges[i, 0] + 1] += 1
        offsets[edges[i, 1] + 1] += 1
    for vertex in range(n):
        offsets[vertex + 1] += offsets[vertex]
    free = offsets[:-1].copy()
    neighbours = np.empty(2 * len(edges), np.int32)
    for i in range(len(edges)):
        u, v = edges[i, 0], edges[i, 1]
        neighbours[free[u]] = v
        neighbours[free[v]] = u
        free[u] += 1
        free[v] += 1
    return offsets, neighbours
