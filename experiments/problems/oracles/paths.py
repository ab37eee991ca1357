"""Edge and vertex connectivity, by counting disjoint paths one at a time (Menger's theorem).

Take the vertices in any order. The first one past a smallest cut has no more paths to those before
it than the cut allows. In a random order those lie all around it, so each search is short.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ....protocol.arrays import Counts, Edges, Flags, Written
from ....protocol.jit import kernel
from ....protocol.randomness import derive_words


def edge_connectivity(n: int, edges: Edges, limit: int | None = None) -> int:
    """Return min(λ, limit) of a simple graph; 0 if it is not connected, or if n < 2.

    >>> edge_connectivity(4, np.array([[0, 1], [1, 2], [2, 3], [0, 3], [0, 2]]))
    2
    """
    if (bound := _least_degree(n, edges, limit)) == 0:
        return 0
    network = _Arcs(n, edges, undirected=True)
    order = _scattered(n)
    # Each side of a cut below the least degree has a vertex with no neighbour across it. So it is
    # enough to take vertices until every other one is next to one of them.
    tested = order[_dominating(network.offsets, network.heads, order)]
    return network.fewest_paths(tested[1:], tested[1:], tested[:1], bound)


def vertex_connectivity(n: int, edges: Edges, limit: int | None = None) -> int:
    """Return min(κ, limit) of a simple graph; n − 1 for a clique, 0 if it is not connected.

    >>> vertex_connectivity(5, np.array([[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]]))
    1
    """
    if (bound := _least_degree(n, edges, limit)) == 0:
        return 0
    # A path enters vertex v at the node v and leaves it at the node n + v, so only one can pass.
    through = np.arange(n)[:, None] + [0, n]
    between = np.vstack([edges, edges[:, ::-1]]) + np.array([n, 0])
    network = _Arcs(2 * n, np.vstack([through, between]), undirected=False)
    first, rest = np.split(_scattered(n), [bound])
    for u, v in combinations(first, 2):
        if v not in network.heads[network.offsets[n + u] : network.offsets[n + u + 1]]:
            bound = network.fewest_paths(np.array([n + u]), np.array([v]), np.array([v]), bound)
    return network.fewest_paths(n + rest, n + rest, n + first, bound)


class _Arcs:
    """Arcs of capacity 1, grouped by their tails. `twins` pairs each arc with the way back."""

    def __init__(self, nodes: int, arcs: NDArray[np.integer], undirected: bool) -> None:
        tails, count = arcs.T.ravel(), len(arcs)
        order = np.argsort(tails, kind="stable")
        places = np.empty_like(order)
        places[order] = np.arange(2 * count)
        self.offsets = tails[order].searchsorted(np.arange(nodes + 1))
        self.heads = arcs.T[::-1].ravel()[order].astype(np.int64)
        self._twins = np.roll(places, count)[order]
        self._room = ((order < count) | undirected).astype(np.int64)

    def fewest_paths(self, sources: Counts, joining: Counts, targets: Counts, bound: int) -> int:
        """Count paths from each source to the targets, which then gain its entry of `joining`."""
        is_target = np.zeros(len(self.offsets) - 1, bool)
        is_target[targets] = True
        arcs = self.offsets, self.heads, self._twins, self._room
        return _fewest_paths(*arcs, sources, joining, is_target, bound)


@kernel
def _fewest_paths(
    offsets: Counts,
    heads: Counts,
    twins: Counts,
    room: Written[Counts],
    sources: Counts,
    joining: Counts,
    is_target: Written[Flags],
    bound: int,
) -> int:
    seen_in, came_by = np.zeros(len(is_target), np.int64), np.zeros(len(is_target), np.int64)
    queue, search = np.empty(len(is_target), np.int64), 0
    for turn, source in enumerate(sources):
        used = []
        for paths in range(bound):
            search += 1
            queue[0], seen_in[source] = source, search
            node = _nearest_target(offsets, heads, room, is_target, queue, seen_in, came_by)
            if node < 0:
                bound = paths
                break
            while node != source:
                arc = came_by[node]
                room[arc] -= 1
                room[twins[arc]] += 1
                used.append(arc)
                node = heads[twins[arc]]
        for arc in used:
            room[arc] += 1
            room[twins[arc]] -= 1
        is_target[joining[turn]] = True
    return bound


@kernel
def _nearest_target(
    offsets: Counts,
    heads: Counts,
    room: Counts,
    is_target: Flags,
    queue: Written[Counts],
    seen_in: Written[Counts],
    came_by: Written[Counts],
) -> int:
    """Search breadth first from `queue[0]` along arcs with room. Return a target, or −1."""
    search, done, size = seen_in[queue[0]], 0, 1
    while done < size:
        for arc in range(offsets[queue[done]], offsets[queue[done] + 1]):
            head = heads[arc]
            if room[arc] and seen_in[head] != search:
                seen_in[head], came_by[head], queue[size] = search, arc, head
                size += 1
                if is_target[head]:
                    return head
        done += 1
    return -1


@kernel
def _dominating(offsets: Counts, heads: Counts, order: Counts) -> Flags:
    """Mark, along `order`, each vertex that has no marked neighbour."""
    covered, marked = np.zeros(len(order), np.bool_), np.zeros(len(order), np.bool_)
    for place, vertex in enumerate(order):
        if not covered[vertex]:
            marked[place] = True
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                covered[heads[arc]] = True
    return marked


def _least_degree(n: int, edges: Edges, limit: int | None) -> int:
    least = int(np.bincount(edges.ravel(), minlength=n).min()) if n > 1 else 0
    return least if limit is None else min(least, limit)


def _scattered(n: int) -> Counts:
    return np.argsort(derive_words(0, "oracle/order", n), kind="stable")
