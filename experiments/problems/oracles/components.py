"""The true components, by scipy."""

import numpy as np

from ....protocol.arrays import Edges, Vertices


def true_labels(n: int, edges: Edges) -> Vertices:
    """Name each vertex's component by its smallest vertex."""
    # scipy takes a third of a second to import, and most runs verify nothing.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if n == 0:
        return np.empty(0, np.int32)
    matrix = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(n, n))
    labels = connected_components(matrix, directed=False)[1]
    return np.unique(labels, return_index=True)[1].astype(np.int32)[labels]
