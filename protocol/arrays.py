"""The arrays that pass between the packages. A kernel is compiled for just these types."""

from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike, NDArray

from .errors import BadInputError

_Array = TypeVar("_Array")
_Scalar = TypeVar("_Scalar", bound=np.generic)

Written: TypeAlias = Annotated[_Array, "written"]
"""An array that a kernel changes. Its other arrays may be read-only, as Ray's are."""

Matrix: TypeAlias = Annotated[NDArray[_Scalar], 2]
"""An array with two axes."""

Word: TypeAlias = Annotated[Any, np.uint64]
"""An unsigned 64-bit number."""

Words: TypeAlias = NDArray[np.uint64]
Octets: TypeAlias = NDArray[np.uint8]
Flags: TypeAlias = NDArray[np.bool_]
Weights: TypeAlias = NDArray[np.float64]

Vertices: TypeAlias = NDArray[np.int32]
"""Vertex numbers."""

Edges: TypeAlias = Matrix[np.int32]
"""Shape (m, 2): a pair of vertex numbers in each row."""

Counts: TypeAlias = NDArray[np.int64]
"""Signed multiplicities, or offsets."""

Signs: TypeAlias = NDArray[np.int8]
"""+1 for each insertion, and −1 for each deletion."""

Cells: TypeAlias = Matrix[np.uint64]
"""Shape (rows, words): the sketch of a vertex, or of a set of vertices, in each row."""


def no_edges() -> Edges:
    return np.empty((0, 2), np.int32)


def checked_edges(n: int, edges: ArrayLike) -> Edges:
    """Return a caller's pairs as kernels take them. Refuse anything but vertices below n."""
    try:
        pairs = np.asarray(edges)
    except ValueError:
        raise BadInputError("each edge must be a pair of vertices") from None
    if pairs.shape[:1] == (0,):
        return pairs if pairs.shape == (0, 2) and pairs.dtype == np.int32 else no_edges()
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise BadInputError(f"edges must have the shape (m, 2), not {pairs.shape}")
    if pairs.dtype.kind not in "iu" or np.ma.is_masked(edges):
        raise BadInputError(f"vertices must be whole numbers from 0 to {n - 1}")
    for vertex in (pairs.min(), pairs.max()):
        if not 0 <= vertex < n:
            raise BadInputError(f"vertex {vertex} is not among 0 to {n - 1}")
    return np.ascontiguousarray(pairs, np.int32)


def edge_keys(edges: Edges) -> NDArray[np.int64]:
    """Return a number for each edge, which sorts as the edge does."""
    return edges[:, 0].astype(np.int64) << 32 | edges[:, 1]


def edges_of_keys(keys: NDArray[np.int64]) -> Edges:
    edges = np.empty((len(keys), 2), np.int32)
    edges[:, 0], edges[:, 1] = keys >> 32, keys & 0xFFFFFFFF
    return edges


def flattened(cells: Cells) -> tuple[Words, int]:
    """Return the memory that the rows span, and the distance between rows.

    One kernel then serves whole arrays, and ranges of their columns.
    """
    if cells.flags.c_contiguous:
        return cells.reshape(-1), cells.shape[1]
    stride = cells.strides[0] // 8
    if cells.strides[1] != 8 or stride < cells.shape[1]:
        raise ValueError("cells must be rows of adjacent words, in ascending order")
    return as_strided(cells, ((len(cells) - 1) * stride + cells.shape[1],), (8,)), stride
