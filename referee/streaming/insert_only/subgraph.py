"""A graph that grows an edge at a time and can be searched, for use in kernels."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ....protocol.arrays import Counts, Edges, Flags, Matrix, Vertices, no_edges
from ....protocol.jit import inlined, kernel
from .algorithm import InsertOnly
from .edge_list import EdgeList, enlarged


class Subgraph(NamedTuple):
    """Arc 2i + s leads to `edges[i, s]`. A vertex's arcs are chained from `first` by `following`.

    `marks` and `queues` are for searches. The kernels change the counters in place.
    """

    edges: Edges
    following: Counts
    first: Counts
    degrees: Vertices
    marks: Counts
    queues: Matrix[np.int32]
    size: Counts
    searches: Counts

    @classmethod
    def empty(cls, n: int) -> "Subgraph":
        return cls(
            edges=no_edges(),
            following=np.empty(0, np.int64),
            first=np.full(n, -1, np.int64),
            degrees=np.zeros(n, np.int32),
            marks=np.zeros(n, np.int64),
            queues=np.empty((2, n), np.int32),
            size=np.zeros(1, np.int64),
            searches=np.zeros(1, np.int64),
        )

    def with_room_for(self, more: int) -> "Subgraph":
        needed = int(self.size[0]) + more
        if needed <= len(self.edges):
            return self
        return self._replace(
            edges=enlarged(self.edges, 2 * needed), following=enlarged(self.following, 4 * needed)
        )


class Greedy(InsertOnly):
    """Decides on each edge as it comes, and never drops one that it has kept."""

    def __init__(self, n: int, **options: int) -> None:
        super().__init__(n, **options)
        self._kept = Subgraph.empty(self.n)

    def _take(self, batch: EdgeList, joined: Flags) -> None:
        self._kept = self._kept.with_room_for(len(batch))
        self._select(batch.edges, joined)
        self.peak_edges = int(self._kept.size[0])

    @abstractmethod
    def _select(self, edges: Edges, joined: Flags) -> None:
        """Add some of the edges to `_kept`, which has room for all. Those `joined` are needed."""

    def _edges(self) -> Edges:
        return self._kept.edges[: self._kept.size[0]].copy()

    def _held(self) -> list[EdgeList]:
        return [EdgeList.unweighted(self._edges())]

    def _resume(self, held: list[EdgeList]) -> None:
        self._kept = Subgraph.empty(self.n)
        self._take(held[0], np.ones(len(held[0]), bool))


@inlined
def add_edge(graph: Subgraph, u: int, v: int) -> None:
    i = graph.size[0]
    graph.edges[i, 0], graph.edges[i, 1] = u, v
    graph.following[2 * i], graph.following[2 * i + 1] = graph.first[v], graph.first[u]
    graph.first[v], graph.first[u] = 2 * i, 2 * i + 1
    graph.degrees[u] += 1
    graph.degrees[v] += 1
    graph.size[0] += 1


@kernel
def is_within(graph: Subgraph, u: int, v: int, distance: int) -> bool:
    """Is there a path of at most `distance` edges between two different vertices?

    A ball grows around each, a layer at a time, on the side that has fewer arcs to follow.
    """
    heads, following, marks = graph.edges.reshape(-1), graph.following, graph.marks
    graph.searches[0] += 1
    near, far = 2 * graph.searches[0], 2 * graph.searches[0] + 1
    marks[u], marks[v] = near, far
    graph.queues[0, 0], graph.queues[1, 0] = u, v
    start, stop, arcs = 0, 1, np.int64(graph.degrees[u])
    far_start, far_stop, far_arcs = 0, 1, np.int64(graph.degrees[v])
    for _ in range(distance):
        if far_arcs < arcs:
            near, start, stop, arcs, far, far_start, far_stop, far_arcs = (
                far, far_start, far_stop, far_arcs, near, start, stop, arcs,
            )  # fmt: skip
        if arcs == 0:
            return False
        queue, end, arcs = graph.queues[near & 1], stop, 0
        for place in range(start, stop):
            arc = graph.first[queue[place]]
            while arc >= 0:
                vertex = heads[arc]
                if marks[vertex] == far:
                    return True
                if marks[vertex] != near:
                    marks[vertex] = near
                    queue[end] = vertex
                    end += 1
                    arcs += graph.degrees[vertex]
                arc = following[arc]
        start, stop = stop, end
    return False
