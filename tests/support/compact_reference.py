"""The compact payload in plain Python integers, written from docs/formats.md."""

from hashlib import shake_256

A, B, C = 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0xFF51AFD7ED558CCD
WORD = 2**64


def mix(x):
    x %= WORD
    x = (x ^ x >> 30) * A % WORD
    x = (x ^ x >> 27) * B % WORD
    return x ^ x >> 31


def token_of(edge, keys, b):
    token = edge
    for key, odd in zip(keys[1:4], (A, B, C), strict=True):
        token = (token + key) * odd % 4**b
        token ^= token >> b
    checksum = (mix(edge + keys[0]) ^ keys[4]) * C % WORD
    return token | (checksum ^ checksum >> 32) << 2 * b


def payload(n, seed, columns, levels, width, vertex, neighbours, counts=None):
    """With `counts`, the payload of a stream's counted cells."""
    stream = shake_256(f"oneround/{seed}/compact".encode()).digest(8 * (6 + 2 * columns))
    keys = [int.from_bytes(stream[at : at + 8], "little") for at in range(0, len(stream), 8)]
    b = max(1, n - 1).bit_length()
    sums = {}
    for other, count in zip(neighbours, counts or [1] * len(neighbours), strict=True):
        edge = min(vertex, other) << b | max(vertex, other)
        place = mix(edge + keys[0])
        token = token_of(edge, keys, b)
        for column in range(columns):
            first, second = (key % 2**32 | 1 for key in keys[6 + 2 * column : 8 + 2 * column])
            draw = (place % 2**32 * first + (place >> 32) * second) % 2**32
            level = 0 if draw >> 30 == 3 else min(33 - draw.bit_length(), levels - 1)
            for plane, value in enumerate((token, mix(place + keys[5]), 1)):
                signed = value * count * (1 if vertex < other else -1)
                sums[plane, level, column] = sums.get((plane, level, column), 0) + signed
    packed = length = 0
    for plane in range(3):
        for level in range(levels):
            rarity = levels - 2 if level == levels - 1 else max(2, level)
            bits = max(2 * b, width - rarity)
            kept = 64 if counts else (min(64, bits), max(0, bits - 64), 0)[plane]
            for column in range(columns):
                packed |= sums.get((plane, level, column), 0) % 2**kept << length
                length += kept
    return packed.to_bytes((length + 7) // 8, "little")
