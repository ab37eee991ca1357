"""A few players of a graph that may be far too large to build, the busiest among them."""

from collections.abc import Callable, Sequence
from math import expm1, isqrt, log
from typing import TypeAlias

import numpy as np

from ...protocol.arrays import Vertices
from ...protocol.counting import pair_count
from ...protocol.randomness import derive_words
from ..graphs.graph import Graph
from ..graphs.specs import Spec
from ..machine.memory import TooLargeError

Players: TypeAlias = dict[int, Vertices]
_Runs: TypeAlias = dict[int, Sequence[range]]

_BUILT_UP_TO = 1 << 20
"""Vertices and edges."""

_MOST_NEIGHBOURS = 1 << 24


def cheap_graph(source: Spec | Graph) -> Graph | None:
    """Return the graph, unless it is too large to build just for the sizes of its messages."""
    if isinstance(source, Graph):
        return source
    return source.build() if source.n + source.about_edges <= _BUILT_UP_TO else None


def few_players(source: Spec | Graph) -> Players:
    """Return the neighbours of a vertex of the highest degree, and of one or two others."""
    return _of_built(source) if isinstance(source, Graph) else unbuilt_players(source)


def unbuilt_players(spec: Spec) -> Players:
    """For n of at least 16. In `gnm` and `gnp` the player is a draw from the family's law."""
    if spec.family in ("gnm", "gnp"):
        return _busiest_at_random(spec)
    if spec.family not in _RUNS:
        raise TooLargeError(
            f"only building {spec.family} tells its neighbours, and it is too large"
        )
    players: Players = {}
    for vertex, runs in _RUNS[spec.family](**spec.values).items():
        _require_listable(sum(map(len, runs)))
        parts = [np.arange(run.start, run.stop, run.step) for run in runs]
        players[vertex] = np.concatenate(parts).astype(np.int32)
    return players


def _of_built(graph: Graph) -> Players:
    if graph.n == 0:
        return {}
    everyone = graph.neighbourhoods()
    chosen = {int(np.diff(everyone.offsets).argmax()), 0, graph.n - 1}
    return {vertex: everyone.rows(vertex, vertex + 1).neighbours for vertex in sorted(chosen)}


def _busiest_at_random(spec: Spec) -> Players:
    from scipy.stats import binom  # It takes most of a second to import.

    n, seed = spec.n, spec.values["seed"]
    chance = spec.values["p"] if spec.family == "gnp" else spec.values["m"] / pair_count(n)
    # The greatest of n degrees has the distribution function F^n; invert that at a uniform draw.
    uniform = (int(derive_words(seed, "busiest", 1)[0] >> 12) + 0.5) / 2**52
    degree = int(binom.isf(-expm1(log(uniform) / n), n - 1, chance))
    _require_listable(degree)
    # Sorted draws, each moved up by its rank, are distinct.
    draws = np.sort(derive_words(seed, "neighbours", degree) % (n - degree)).astype(np.int64)
    return {0: (1 + draws + np.arange(degree)).astype(np.int32)}


def _require_listable(degree: int) -> None:
    if degree > _MOST_NEIGHBOURS:
        raise TooLargeError(
            f"a player has {degree:,} neighbours, past the limit of {_MOST_NEIGHBOURS:,}"
        )


def _each(*vertices: int) -> list[range]:
    return [range(vertex, vertex + 1) for vertex in vertices]


def _grid(n: int) -> _Runs:
    width = isqrt(n)
    return {0: _each(1, width), width + 1: _each(1, width, width + 2, 2 * width + 1)}


def _barbell(n: int) -> _Runs:
    half = (n + 1) // 2
    return {half - 1: [range(half - 1), *_each(half)], n - 1: [range(half, n - 1)]}


def _clique_pairs(n: int, size: int, links: int) -> _Runs:
    bridges = -(-min(links, size * size) // size)
    return {0: [range(1, min(n, size + bridges))]}


def _hubs(n: int, hubs: int, size: int) -> _Runs:
    hub: _Runs = {0: [range(hubs, n, size)]} if hubs else {}
    gate: _Runs = {hubs: [range(hubs), range(hubs + 1, min(n, hubs + size))]} if hubs < n else {}
    return hub | gate


_RUNS: dict[str, Callable[..., _Runs]] = {
    "path": lambda n: {0: _each(1), n - 2: _each(n - 3, n - 1)},
    "cycle": lambda n: {0: _each(1, n - 1), n - 1: _each(0, n - 2)},
    "two-cycles": lambda n: {0: _each(1, n // 2 - 1), n - 1: _each(n // 2, n - 2)},
    "star": lambda n: {0: [range(1, n)], n - 1: _each(0)},
    "complete": lambda n: {0: [range(1, n)], n - 1: [range(n - 1)]},
    "grid": _grid,
    "barbell": _barbell,
    "clique-pairs": _clique_pairs,
    "hubs": _hubs,
}
