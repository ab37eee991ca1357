"""What the `boruvka` baseline's referee announces: which components took another's name."""

from collections.abc import Sequence

import numpy as np

from .arrays import Vertices
from .vertex_sets import pack_list, unpack_list


def pack_merges(n: int, old: Vertices, new: Vertices) -> bytes:
    """A component takes a smaller name, so an old name is never 0, and ends the list."""
    return pack_list(n, np.concatenate([new, old]))


def labels_after(n: int, broadcasts: Sequence[bytes]) -> Vertices:
    """Return the name of each vertex's component.

    >>> labels_after(4, [pack_merges(4, np.array([1, 3]), np.array([0, 2]))]).tolist()
    [0, 0, 2, 2]
    """
    labels = np.arange(n, dtype=np.int32)
    for broadcast in broadcasts:
        new, old = unpack_list(n, broadcast).reshape(2, -1)
        renamed = np.arange(n, dtype=np.int32)
        renamed[old] = new
        labels = renamed[labels]
    return labels
