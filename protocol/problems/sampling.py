"""The sketches of the approximate problems: how many forests, and how many sampling rates."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, exp, log, log1p, log2

from ..counting import pair_count
from ..errors import BadInputError
from ..limits import MAX_VERTICES
from ..parameters import Parameters, whole_params
from .forests import ForestStack

MAX_RATES = 64

# The share of δ for the chance that even the sparsest sample is too dense.
_TOO_DENSE = 0.1


def min_cut_sketch(given: Parameters, counted: bool) -> ForestStack:
    """Its k is as given, the proof's for `--param k=proof`, or the calibrated one."""
    params, rule = dict(given.params), min_cut_k
    if "k" in params:
        if params.pop("k") != "proof":
            raise BadInputError("--param k takes only the word proof; give a number as --k K")
        if given.k is not None:
            raise BadInputError("give either --k or --param k=proof, not both")
        rule = proof_k
    k = given.k or rule(given.n, given.eps or 1)
    return _sampled(replace(given, params=params), counted, k, min_cut_rates)


def sparsifier_sketch(given: Parameters, counted: bool) -> ForestStack:
    k = given.k or sparsifier_k(given.n, given.eps or 1)
    return _sampled(given, counted, k, sparsifier_rates)


def _sampled(
    given: Parameters, counted: bool, k: int, rates_for: Callable[[int, int, float], int]
) -> ForestStack:
    params = dict(given.params)
    asked = {"rates": params.pop("rates", str(rates_for(given.n, k, _TOO_DENSE * given.delta)))}
    rates = whole_params(given.problem, asked, {"rates": range(1, MAX_RATES + 1)})["rates"]
    sketch = ForestStack(replace(given, params=params, k=k), counted, rates, 1 - _TOO_DENSE)
    sketch.settings["rates"] = str(rates)
    return sketch


def proof_k(n: int, eps: float) -> int:
    """Return the 24 ε⁻² log₂ n of the proof for the minimum cut.

    >>> proof_k(256, 0.5)
    768
    """
    return _over_eps_squared(24 * log2(max(n, 2)), eps)


def min_cut_k(n: int, eps: float) -> int:
    """Return the calibrated k.

    The sample that is read keeps k/2 or more of a vertex's edges on average, so by Chernoff's
    bound all n degrees are right from about k = 4 ε⁻² ln n on. The rest is fitted.

    >>> min_cut_k(256, 0.5)
    69
    """
    return _over_eps_squared((4 - 2.5 * eps) * log(2 * max(n, 2)), eps)


def sparsifier_k(n: int, eps: float) -> int:
    """Return the calibrated k. It is larger, since a cut may also come out too heavy.

    >>> sparsifier_k(256, 0.5)
    100
    """
    return _over_eps_squared((3.75 + 1.5 * eps) * log(max(n, 2)), eps)


def min_cut_rates(n: int, k: int, chance: float) -> int:
    """Count the rates up to one whose sample, but for this chance, has a degree below k."""
    return _rates_until(lambda rate: _tail(pair_count(n), rate, (n * k + 1) // 2) <= chance)


def sparsifier_rates(n: int, k: int, chance: float) -> int:
    """Count the rates up to one whose sample, but for this chance, has all degrees below k."""
    return _rates_until(lambda rate: n * _tail(n - 1, rate, k) <= chance)


def _over_eps_squared(factor: float, eps: float) -> int:
    return ceil(min(factor / eps / eps, MAX_VERTICES))


def _rates_until(sparse_enough: Callable[[float], bool]) -> int:
    counts = range(1, MAX_RATES)
    return next((count for count in counts if sparse_enough(2.0 ** (1 - count))), MAX_RATES)


def _tail(trials: int, rate: float, least: int) -> float:
    """Bound the chance of `least` or more successes, by Chernoff's bound in its entropy form."""
    if least > trials or trials == 0:
        return 0.0
    share = least / trials
    if share <= rate:
        return 1.0
    misses = (trials - least) * (log1p(-share) - log1p(-rate)) if share < 1 else 0.0
    return exp(-least * log(share / rate) - misses)
