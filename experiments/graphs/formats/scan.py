"""The fast way through a block whose every line is plain numbers.

The kernel gives up at anything else, and the block then goes through the reader in Python, which
has all the rules and the messages. So the two need agree only on plain lines.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....protocol.arrays import Counts, Matrix, Octets, Weights, Written
from ....protocol.jit import inlined, kernel
from ..source import Block

# Below this, Python is quicker than loading the kernel. A pipe's blocks, of 64 KiB, are above it.
FEW_BYTES = 2**14

_IGNORED, _WEIGHT, _TAG, _WORD = -1, -2, -3, -4
_TAB, _LF, _CR, _SPACE, _QUOTE, _HASH, _PLUS, _MINUS, _POINT, _ZERO, _NINE = b'\t\n\r "#+-.09'
_POWERS_OF_TEN = 10.0 ** np.arange(16)


@dataclass(frozen=True)
class Shape:
    """Which columns hold whole numbers, and which the weight. No `separator` means blanks.

    A `word` of up to 8 letters becomes a last column of the integers, with its bytes for digits.
    """

    integers: tuple[int, ...]
    weight: int | None
    least: int
    most: int
    separator: str | None = None
    tag: str = ""
    decimal: str = "."
    word: int | None = None


@dataclass(frozen=True)
class Numbers:
    """The rows of a block: a column of `integers` for each that the shape names."""

    integers: Counts
    weights: Weights | None
    lines: Counts


def scan(block: Block, shape: Shape) -> Numbers | None:
    """Return the numbers in a large block of plain lines, or None for any other block."""
    if len(block.data) < FEW_BYTES:
        return None
    data = block.data if block.data.endswith(b"\n") else block.data + b"\n"
    roles = np.full(
        max(*shape.integers, shape.weight or 0, shape.word or 0) + 1, _IGNORED, np.int64
    )
    roles[list(shape.integers)] = range(len(shape.integers))
    if shape.weight is not None:
        roles[shape.weight] = _WEIGHT
    if shape.tag:
        roles[0] = _TAG
    if shape.word is not None:
        roles[shape.word] = _WORD
    room = len(data) // (2 * len(shape.integers)) + 1
    integers = np.empty((room, len(shape.integers) + (shape.word is not None)), np.int64)
    weights, spans = np.empty(room), np.empty((room, 2), np.int64)
    lines = np.empty(room, np.int64)
    marks = ord(shape.separator or " "), ord(shape.tag or " "), ord(shape.decimal)
    widths = max(shape.least, len(roles)), shape.most
    count = _scan(
        np.frombuffer(data, np.uint8), roles, *marks, *widths, integers, weights, spans, lines
    )
    if count < 0:
        return None
    numbers = Numbers(integers[:count].copy(), None, lines[:count] + block.first)
    if shape.weight is None:
        return numbers
    weights = weights[:count].copy()
    long = np.flatnonzero(np.isnan(weights))
    if len(long) and shape.decimal == ",":
        data = data.translate(bytes.maketrans(b",.", b".,"))
    try:
        weights[long] = [float(data[start:stop]) for start, stop in spans[long].tolist()]
    except ValueError:
        return None
    plain = np.isfinite(weights).all() and not (len(long) and b"_" in data)
    return Numbers(numbers.integers, weights, numbers.lines) if plain else None


@inlined
def _is_blank(byte: int, separator: int) -> bool:
    return byte == _SPACE or (byte == _TAB and separator != _TAB)


@inlined
def _short_decimal(data: Octets, start: int, stop: int, decimal: int) -> float:
    """Return a number of at most 15 digits, which one division rounds rightly, or else NaN."""
    negative = data[start] == _MINUS
    if negative or data[start] == _PLUS:
        start += 1
    value, digits, point = 0, 0, -1
    for at in range(start, stop):
        if _ZERO <= data[at] <= _NINE:
            value = value * 10 + (np.int64(data[at]) - _ZERO)
            digits += 1
        elif data[at] == decimal and point < 0:
            point = digits
        else:
            return np.nan
    if not 0 < digits <= 15:
        return np.nan
    size = value / _POWERS_OF_TEN[digits - point if point >= 0 else 0]
    return -size if negative else size


@kernel
def _scan(
    data: Octets,
    roles: NDArray[np.int64],
    separator: int,
    tag: int,
    decimal: int,
    least: int,
    most: int,
    integers: Written[Matrix[np.int64]],
    weights: Written[Weights],
    spans: Written[Matrix[np.int64]],
    lines: Written[Counts],
) -> int:
    """Fill the arrays and return the number of rows, or −1. `data` ends with a line feed."""
    at = rows = line = 0
    while at < len(data):
        column = 0
        while True:
            while _is_blank(data[at], separator):
                at += 1
            if data[at] == _LF or data[at] == _CR:
                break
            start = at
            role = roles[column] if column < len(roles) else _IGNORED
            if role >= 0:
                value = 0
                # An unsigned index spares the test for counting from the end.
                while _ZERO <= data[np.uint64(at)] <= _NINE:
                    value = value * 10 + (np.int64(data[np.uint64(at)]) - _ZERO)
                    at += 1
                if not 0 < at - start <= 18 or (data[start] == _ZERO and at - start > 1):
                    return -1
                if data[at] == _POINT and data[at + 1] == _ZERO:
                    at += 2
                integers[rows, role] = value
            else:
                inner_space = role == _IGNORED and separator != _SPACE
                while data[at] != separator and (
                    _SPACE < data[at] < 128 or (inner_space and data[at] == _SPACE)
                ):
                    if data[at] == _QUOTE or data[at] == _HASH:
                        return -1
                    at += 1
                if role == _TAG and (at - start != 1 or data[start] != tag):
                    return -1
                if role == _WORD:
                    if at - start > 8:
                        return -1
                    value = 0
                    for letter in range(start, at):
                        value = value << 8 | np.int64(data[letter])
                    integers[rows, -1] = value
                if role == _WEIGHT:
                    weights[rows] = _short_decimal(data, start, at, decimal)
                    spans[rows, 0], spans[rows, 1] = start, at
            column += 1
            stop = at
            while _is_blank(data[at], separator):
                at += 1
            if data[at] == _LF or data[at] == _CR:
                break
            if data[at] == separator:
                at += 1
            elif separator != _SPACE or at == stop:
                return -1
        if column:
            if not least <= column <= most:
                return -1
            lines[rows] = line
            rows += 1
        at += 2 if data[at] == _CR and data[at + 1] == _LF else 1
        line += 1
    return rows
