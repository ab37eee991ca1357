"""The payload of `hybrid`: a tag, and then a sketch, a list or the gaps between neighbours.

Bits go least significant first. With the tag GAPS + k, a neighbour that skips g vertices takes
g >> k zeros, a one, and the low k bits of g: Rice's code. For k = 0 that is the adjacency row, up
to the last neighbour. A vertex without neighbours has an empty payload.
"""

import numpy as np

from .arrays import Octets, Vertices, Written
from .counting import vertex_bits
from .jit import inlined, kernel

SKETCH, LIST, GAPS = range(3)

END, MALFORMED = -1, -2


def pack_exact(n: int, neighbours: Vertices, sketch_bytes: int) -> bytes | None:
    """Return the shortest exact payload of sorted neighbours, or None if a sketch is shorter.

    >>> pack_exact(1000, np.array([0, 2, 9], np.int32), 50).hex()
    '020502'
    """
    if not len(neighbours):
        return b""
    return _pack(neighbours, vertex_bits(n), sketch_bytes).tobytes() or None


@inlined
def next_neighbour(
    data: Octets, start: int, stop: int, at: int, last: int, bits: int
) -> tuple[int, int]:
    """Read the neighbour after `last`, at bit `at` behind the tag of `data[start:stop]`.

    Return it, or END or MALFORMED, and the place of the next. The caller compares it with n.
    """
    if start == stop:
        return END, at
    tag, origin, size = int(data[start]), 8 * (start + 1), 8 * (stop - start - 1)
    if tag == LIST:
        vertex = _read(data, origin + at, bits) if at + bits <= size else -1
        if vertex > last:
            return vertex, at + bits
        is_padding = last >= 0 and size - at < 8 and _read(data, origin + at, size - at) == 0
        return END if is_padding else MALFORMED, at
    low_bits, one = tag - GAPS, at
    if not 0 <= low_bits < bits:
        return MALFORMED, at
    while one < size and not data[(origin + one) >> 3] >> (one & 7) & 1:
        one += 1
    if one == size:
        return END if last >= 0 and size - at < 8 else MALFORMED, at
    if one + low_bits >= size or (one - at) >> (bits - low_bits):
        return MALFORMED, at
    gap = (one - at) << low_bits | _read(data, origin + one + 1, low_bits)
    return last + 1 + gap, one + 1 + low_bits


@kernel
def _pack(neighbours: Vertices, bits: int, most_bytes: int) -> Octets:
    """Of payloads of one length the smallest tag wins. One past `most_bytes` is left empty."""
    count = len(neighbours)
    tag, size = LIST, (count * bits + 7) // 8
    for low_bits in range(bits):
        length = count * (1 + low_bits)
        if length > 8 * min(size, most_bytes):
            break
        length += neighbours[0] >> low_bits
        for i in range(1, count):
            length += (neighbours[i] - neighbours[i - 1] - 1) >> low_bits
        if (length + 7) // 8 < size:
            tag, size = GAPS + low_bits, (length + 7) // 8
    if size > most_bytes:
        return np.empty(0, np.uint8)
    payload, at, last = np.zeros(1 + size, np.uint8), 8, -1
    payload[0] = tag
    for vertex in neighbours:
        if tag == LIST:
            at = _write(payload, at, vertex, bits)
        else:
            gap, low_bits, last = vertex - last - 1, tag - GAPS, vertex
            at = _write(payload, at + (gap >> low_bits), 2 * gap + 1, 1 + low_bits)
    return payload


@inlined
def _write(payload: Written[Octets], at: int, value: int, width: int) -> int:
    shifted = (value & ((1 << width) - 1)) << (at & 7)
    for byte in range(at >> 3, (at + width + 7) >> 3):
        payload[byte] |= shifted & 0xFF
        shifted >>= 8
    return at + width


@inlined
def _read(data: Octets, at: int, width: int) -> int:
    value = 0
    for byte in range((at + width - 1) >> 3, (at >> 3) - 1, -1):
        value = value << 8 | int(data[byte])
    return value >> (at & 7) & ((1 << width) - 1)
