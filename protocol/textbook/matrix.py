"""The random matrix of one ℓ0 sampler, held as its hashes and fingerprint bases."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, isqrt, log
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Counts, Words
from ..errors import BadInputError
from ..randomness import derive_words
from .cells import add_entries, judge_all
from .field import MERSENNE

Verdict = Literal["zero", "no index", "mismatch", "pass"]
_VERDICTS: tuple[Verdict, ...] = ("zero", "no index", "mismatch", "pass")


class CellTest(NamedTuple):
    """One level's numbers. `quotient` is a/b, where that is an index."""

    a: int
    b: int
    c: tuple[int, ...]
    quotient: int | None
    verdict: Verdict


@dataclass(frozen=True)
class L0Matrix:
    """Level i of a repetition keeps the indices whose hash is divisible by 2^i.

    Its cell is a = Σ j·x_j and b = Σ x_j, modulo 2^61 − 1, and c = Σ x_j·r^j modulo `prime` for
    each fingerprint r. The hash is a polynomial modulo `prime` with `independence` coefficients.
    """

    length: int
    seed: int
    label: str
    repetitions: int
    levels: int
    fingerprints: int
    independence: int
    prime: int

    def __post_init__(self) -> None:
        if self.prime != MERSENNE and not (self.prime < 2**32 and _is_prime(self.prime)):
            raise BadInputError(f"prime must be 2^61 − 1 or a prime below 2^32, not {self.prime}")
        if not 1 <= self.length < self.prime:
            raise BadInputError(
                f"the vector's length, {self.length}, must be at least 1 and below the prime, "
                f"{self.prime}"
            )

    @property
    def fields(self) -> int:
        return 2 + self.fingerprints

    @property
    def words(self) -> int:
        return self.repetitions * self.levels * self.fields

    @property
    def moduli(self) -> Words:
        return np.array([MERSENNE] * 2 + [self.prime] * self.fingerprints, np.uint64)

    @cached_property
    def coefficients(self) -> Words:
        """The hash of each repetition, highest power first."""
        words = derive_words(self.seed, f"{self.label}/hash", self.repetitions * self.independence)
        return (words % np.uint64(self.prime)).reshape(self.repetitions, -1)

    @cached_property
    def bases(self) -> Words:
        """For each fingerprint, r and the base for an index's bits past the 32nd."""
        words = derive_words(self.seed, f"{self.label}/fingerprint", 2 * self.fingerprints)
        return (words % np.uint64(self.prime - 1) + np.uint64(1)).reshape(-1, 2)

    def add_entries(self, flat: Words, starts: Counts, indices: Counts, changes: Counts) -> None:
        prime = np.uint64(self.prime)
        add_entries(
            self.coefficients, self.bases, prime, self.levels, flat, starts, indices, changes
        )

    def judge(self, words: Words) -> Counts:
        """Return (verdict, a/b or −1, b) for each cell among `words`."""
        cells = np.ascontiguousarray(words).reshape(-1, self.fields)
        return judge_all(cells, self.bases, np.uint64(self.prime), self.length)

    def tests(self, words: Words) -> list[list[CellTest]]:
        """Show the test of every level of every repetition."""
        cells = words.reshape(-1, self.fields).tolist()
        tests = [
            CellTest(_signed(a), b, tuple(c), index if index >= 0 else None, _VERDICTS[verdict])
            for (a, _, *c), (verdict, index, b) in zip(
                cells, self.judge(words).tolist(), strict=True
            )
        ]
        return [tests[at : at + self.levels] for at in range(0, len(tests), self.levels)]


def levels_for(length: int) -> int:
    """Enough that, for any number s of entries, some level keeps each with chance near 1/2s."""
    return min(62, (length - 1).bit_length() + 2)


def repetitions_for(delta: float) -> int:
    """In each repetition some level holds exactly one entry with chance at least 1/8."""
    return max(1, ceil(log(delta) / log(7 / 8)))


def false_pass(length: int, prime: int) -> float:
    """Bound the chance that one fingerprint passes wrongly: a polynomial's degree over p − 1."""
    return min(1.0, (min(length, 2**32) + (length >> 32)) / (prime - 1))


def fingerprints_for(length: int, prime: int, tests: int, wrong: float) -> int:
    """Return how many keep the union bound over `tests` tests within `wrong`.

    A small prime is for working by hand, and gets one.
    """
    return (
        max(1, ceil(log(wrong / tests) / log(false_pass(length, prime))))
        if prime == MERSENNE
        else 1
    )


def _signed(word: int) -> int:
    return word - MERSENNE if word > MERSENNE // 2 else word


def _is_prime(number: int) -> bool:
    return number > 1 and all(number % divisor for divisor in range(2, isqrt(number) + 1))
