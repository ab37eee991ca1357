"""The payloads of the baselines: a set of vertices as a row of bits, or as a list."""

import numpy as np

from .arrays import Vertices
from .counting import vertex_bits


def row_bytes(n: int) -> int:
    return (n + 7) // 8


def pack_row(n: int, vertices: Vertices) -> bytes:
    """Set bit v mod 8 of byte v div 8 for each vertex v.

    >>> pack_row(10, np.array([0, 2, 9])).hex()
    '0502'
    """
    row = np.zeros(row_bytes(n), np.uint8)
    np.bitwise_or.at(row, vertices >> 3, (1 << (vertices & 7)).astype(np.uint8))
    return row.tobytes()


def unpack_row(payload: bytes) -> Vertices:
    row = np.frombuffer(payload, np.uint8)
    used = np.flatnonzero(row)
    bits = np.flatnonzero(np.unpackbits(row[used], bitorder="little"))
    return (8 * used[bits >> 3] + (bits & 7)).astype(np.int32)


def half_row_places(n: int, vertex: int) -> int:
    """Return how many of the vertices that follow it, round the circle, a vertex reports on.

    >>> [half_row_places(4, vertex) for vertex in range(4)]
    [2, 2, 1, 1]
    """
    return (n - (vertex >= n // 2)) // 2


def list_bytes(n: int, count: int) -> int:
    return (count * vertex_bits(n) + 7) // 8


def pack_list(n: int, vertices: Vertices) -> bytes:
    """Write vertices, of which the last is 0 only if alone, in ⌈log₂ n⌉ bits each, low bit first.

    >>> unpack_list(8, pack_list(8, np.array([0, 2, 7]))).tolist()
    [0, 2, 7]
    """
    octets = vertices.astype("<u4").view(np.uint8).reshape(-1, 4)
    bits = np.unpackbits(octets, axis=1, count=vertex_bits(n), bitorder="little")
    return np.packbits(bits, bitorder="little").tobytes()


def unpack_list(n: int, payload: bytes) -> Vertices:
    width = vertex_bits(n)
    bits = np.unpackbits(np.frombuffer(payload, np.uint8), bitorder="little")
    vertices = bits[: len(bits) // width * width].reshape(-1, width) @ (1 << np.arange(width))
    # The last byte's padding can read as zeros, and no list of several ends in vertex 0.
    count = len(vertices)
    while count > 1 and vertices[count - 1] == 0:
        count -= 1
    return vertices[:count].astype(np.int32)
