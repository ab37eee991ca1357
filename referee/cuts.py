"""Exact edge and vertex connectivity of a certificate.

Both grow a core: a set of vertices that no cut below the current bound splits. A vertex joins
when it has that many disjoint paths into the core, and otherwise its paths are the new bound
(Even, SIAM J. Comput. 1975).
"""

from itertools import combinations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ..protocol.arrays import Edges, Vertices, Written
from ..protocol.jit import kernel
from .paths import Network, count_paths, scattered, unit_network


def edge_connectivity(n: int, edges: Edges, limit: int | None = None) -> int:
    """Return min(λ, limit) of the simple graph; 0 if it is disconnected or n < 2.

    >>> edge_connectivity(4, np.array([[0, 1], [1, 2], [2, 3], [0, 3], [0, 2]], np.int32))
    2
    """
    adjacency = _adjacency(n, edges)
    bound = _degree_bound(adjacency, limit)
    # With degrees of n/2 or more, no cut is below the least degree (Chartrand, 1966).
    if bound <= 1 or np.diff(adjacency.indptr).min() >= n // 2:
        return bound
    arcs = np.column_stack(adjacency.nonzero())
    network = unit_network(n, arcs[arcs[:, 0] < arcs[:, 1]], directed=False)
    return _grow_by_edges(network, scattered(np.diff(adjacency.indptr)), bound)


def vertex_connectivity(n: int, edges: Edges, limit: int | None = None) -> int:
    """Return min(κ, limit) of the simple graph; n − 1 for a clique, 0 if it is disconnected.

    >>> bow_tie = np.array([[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]], np.int32)
    >>> vertex_connectivity(5, bow_tie), edge_connectivity(5, bow_tie)
    (1, 2)
    """
    adjacency = _adjacency(n, edges)
    bound = _degree_bound(adjacency, limit)
    if bound <= 1:
        return bound
    # Paths enter a vertex at node v and leave it at node n + v, so only one can pass.
    arcs = np.column_stack(adjacency.nonzero())
    through = np.arange(n)[:, None] + [0, n]
    network = unit_network(2 * n, np.vstack([through, arcs + np.array([n, 0])]), directed=True)
    first = np.argsort(-np.diff(adjacency.indptr), kind="stable")[:bound]
    rows = adjacency[first]
    shared, adjacent = (rows @ rows.T).toarray(), rows[:, first].toarray()
    nodes = np.arange(2 * n, dtype=np.int32)
    for i, j in combinations(range(len(first)), 2):
        if not adjacent[i, j] and shared[i, j] < bound:
            bound = count_paths(network, n + first[i], nodes, first[j], bound)[0]
    core = np.zeros(2 * n, np.int32)
    core[n + first] = 1
    return _grow_by_vertices(network, core, n + scattered(np.diff(adjacency.indptr)), bound)


@kernel
def _grow_by_edges(network: Network, order: Vertices, bound: int) -> int:
    """Each side of a cut below the least degree has a vertex with no neighbour across it, so a
    core that is next to every vertex is enough (Matula, FOCS 1987)."""
    core = np.zeros(len(network.reached), np.int32)
    covered = np.zeros(len(core), np.bool_)
    for vertex in order:
        if covered[vertex] or bound == 1:
            continue
        if vertex != order[0]:
            bound = count_paths(network, vertex, core, 1, bound)[0]
        core[vertex], covered[vertex] = 1, True
        covered[network.heads[network.offsets[vertex] : network.offsets[vertex + 1]]] = True
    return bound


@kernel
def _grow_by_vertices(
    network: Network, core: Written[Vertices], order: Vertices, bound: int
) -> int:
    for node in order:
        if not core[node] and bound > 1:
            bound = count_paths(network, node, core, 1, bound)[0]
            core[node] = 1
    return bound


def _adjacency(n: int, edges: Edges) -> csr_array:
    u, v = edges[edges[:, 0] != edges[:, 1]].T
    adjacency = csr_array((np.ones(2 * len(u), np.int32), (np.r_[u, v], np.r_[v, u])), shape=(n, n))
    adjacency.data[:] = 1
    return adjacency


def _degree_bound(adjacency: csr_array, limit: int | None) -> int:
    degrees = np.diff(adjacency.indptr)
    if len(degrees) < 2 or connected_components(adjacency, return_labels=False) > 1:
        return 0
    least = int(degrees.min())
    return least if limit is None else min(least, limit)
