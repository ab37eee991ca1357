"""Arithmetic modulo the prime 2^61 − 1, or modulo a prime below 2^32."""

from numpy import int64, uint64

from ..arrays import Word
from ..jit import inlined

MERSENNE = 2**61 - 1
P = uint64(MERSENNE)
_LOW_HALF = uint64(2**32 - 1)


@inlined
def add_mod(x: Word, y: Word, prime: Word) -> Word:
    total = x + y
    return total - prime if total >= prime else total


@inlined
def multiply_mod(x: Word, y: Word, prime: Word) -> Word:
    if prime != P:
        return x * y % prime
    x_high, x_low, y_high, y_low = x >> uint64(32), x & _LOW_HALF, y >> uint64(32), y & _LOW_HALF
    middle, low = x_high * y_low + x_low * y_high, x_low * y_low
    # 2^61 is 1, so the bits past the 61st wrap round to the bottom.
    total = (x_high * y_high << uint64(3)) + (middle >> uint64(29)) + (middle << uint64(32) & P)
    total += (low >> uint64(61)) + (low & P)
    return add_mod(total & P, total >> uint64(61), P)


@inlined
def power_mod(base: Word, exponent: Word, prime: Word) -> Word:
    result = uint64(1)
    while exponent:
        if exponent & uint64(1):
            result = multiply_mod(result, base, prime)
        base = multiply_mod(base, base, prime)
        exponent >>= uint64(1)
    return result


@inlined
def residue(value: int, prime: Word) -> Word:
    magnitude = uint64(abs(value)) % prime
    return prime - magnitude if value < 0 and magnitude else magnitude


@inlined
def signed(word: Word) -> int:
    """Return the integer nearest to zero that `word` stands for, modulo 2^61 − 1."""
    value: Word = int64(word)
    return value - MERSENNE if value > MERSENNE // 2 else value
