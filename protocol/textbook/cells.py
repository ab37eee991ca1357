"""The kernels of the ℓ0 sampler. A cell is a, b and one c for each fingerprint."""

import numpy as np
from numpy import uint64

from ..arrays import Cells, Counts, Matrix, Word, Words, Written
from ..jit import inlined, kernel
from .field import MERSENNE, P, add_mod, multiply_mod, power_mod, residue, signed

ZERO, NO_INDEX, MISMATCH, PASS = range(4)


@inlined
def hash_of(coefficients: Words, index: int, prime: Word) -> Word:
    value = uint64(0)
    for coefficient in coefficients:
        value = add_mod(multiply_mod(value, uint64(index), prime), coefficient, prime)
    return value


@inlined
def power_of(bases: Words, index: int, prime: Word) -> Word:
    """Return r^index. An index's bits past the 32nd raise a second base, to keep the degree low."""
    low = power_mod(bases[0], uint64(index & 0xFFFFFFFF), prime)
    return multiply_mod(low, power_mod(bases[1], uint64(index >> 32), prime), prime)


@kernel
def add_entries(
    coefficients: Matrix[uint64],
    bases: Matrix[uint64],
    prime: Word,
    levels: int,
    flat: Written[Words],
    starts: Counts,
    indices: Counts,
    changes: Counts,
) -> None:
    """Add `changes[i]` at `indices[i]` to the sampler whose cells begin at `flat[starts[i]]`."""
    fields = 2 + len(bases)
    terms = np.empty(fields, np.uint64)
    for i in range(len(indices)):
        terms[1] = residue(changes[i], P)
        terms[0] = multiply_mod(terms[1], uint64(indices[i]), P)
        for f in range(len(bases)):
            power = power_of(bases[f], indices[i], prime)
            terms[2 + f] = multiply_mod(residue(changes[i], prime), power, prime)
        for repetition in range(len(coefficients)):
            hashed = hash_of(coefficients[repetition], indices[i], prime)
            for level in range(levels):
                at = starts[i] + (repetition * levels + level) * fields
                for field in range(fields):
                    modulus = P if field < 2 else prime
                    flat[at + field] = add_mod(flat[at + field], terms[field], modulus)
                if hashed >> uint64(level) & uint64(1):
                    break


@inlined
def judge(cell: Words, bases: Words, prime: Word, length: int) -> tuple[int, int]:
    """Test a cell for exactly one non-zero entry. Return the verdict, and a/b or −1."""
    if not cell.any():
        return ZERO, -1
    a, b = signed(cell[0]), signed(cell[1])
    if b == 0:
        return NO_INDEX, -1
    if abs(b) <= MERSENNE // 2 // length:
        index = a // b if a % b == 0 else -1
    else:
        index = np.int64(multiply_mod(cell[0], power_mod(cell[1], P - uint64(2), P), P))
    if not 0 <= index < length:
        return NO_INDEX, -1
    for f in range(len(bases)):
        if cell[2 + f] != multiply_mod(residue(b, prime), power_of(bases[f], index, prime), prime):
            return MISMATCH, int(index)
    return PASS, int(index)


@kernel
def judge_all(cells: Cells, bases: Matrix[uint64], prime: Word, length: int) -> Counts:
    """Return (verdict, a/b or −1, b) for each row of `cells`."""
    results = np.empty((len(cells), 3), np.int64)
    for i in range(len(cells)):
        results[i, 0], results[i, 1] = judge(cells[i], bases, prime, length)
        results[i, 2] = signed(cells[i, 1])
    return results


@kernel
def sum_groups(
    flat: Words, starts: Counts, offsets: Counts, words: int, fields: int, prime: Word
) -> Words:
    """Add the runs of `words` words at `starts[offsets[g]:offsets[g + 1]]`, for each group g."""
    sums = np.zeros((len(offsets) - 1, words), np.uint64)
    for group in range(len(sums)):
        total = sums[group]
        for start in starts[offsets[group] : offsets[group + 1]]:
            for cell in range(0, words, fields):
                for at in range(cell, cell + fields):
                    modulus = P if at < cell + 2 else prime
                    total[at] = add_mod(total[at], flat[start + at], modulus)
    return sums
