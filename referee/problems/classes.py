"""The classes of vertices that no cut below k separates."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...protocol.arrays import Edges, Vertices, Written
from ...protocol.jit import kernel
from ..paths import Network, count_paths, scattered, unit_network


def connectivity_classes(n: int, edges: Edges, k: int) -> Vertices:
    """Name each vertex's class by its smallest vertex. The edges must be distinct.

    Two vertices share a class if k edge-disjoint paths join them. One count of paths adds a
    vertex to a class, or finds a cut that starts a new class.

    >>> triangle_with_tail = np.array([[0, 1], [0, 2], [1, 2], [2, 3]], np.int32)
    >>> connectivity_classes(4, triangle_with_tail, 2).tolist()
    [0, 0, 0, 3]
    """
    degrees = np.bincount(edges.reshape(-1), minlength=n)
    busy = degrees >= k
    if not busy.any():
        return np.arange(n, dtype=np.int32)
    adjacency = csr_array((np.ones(len(edges)), tuple(edges.T)), shape=(n, n))
    groups = connected_components(adjacency, directed=False)[1].astype(np.int32)
    order = scattered(degrees)
    classes = _classify(unit_network(n, edges, directed=False), order[busy[order]], groups, k)
    classes = np.where(busy, classes, -1 - np.arange(n))
    _, smallest, which = np.unique(classes, return_index=True, return_inverse=True)
    return smallest[which].astype(np.int32)


@kernel
def _classify(network: Network, order: Vertices, groups: Written[Vertices], k: int) -> Vertices:
    """Vertices in different groups are known to be separated. Each group grows one class, which
    has the group's number, and a vertex that cannot join takes its side of the cut to a new group.
    """
    classes = np.full(len(groups), -1, np.int32)
    started = np.zeros(2 * len(groups), np.bool_)
    unused = len(groups)
    for vertex in order:
        group = groups[vertex]
        if started[group]:
            paths, side = count_paths(network, vertex, classes, group, k)
            if paths < k:
                groups[side[groups[side] == group]] = unused
                unused += 1
        classes[vertex], started[groups[vertex]] = groups[vertex], True
    return classes
