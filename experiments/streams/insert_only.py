"""The insertion-only algorithms by name, and the check of their answers."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from ...protocol.arrays import Edges, Weights, edge_keys
from ...protocol.errors import BadInputError
from ...referee.answer import Answer
from ...referee.streaming.insert_only import (
    EdgeConnectivity,
    InsertOnly,
    MinimumSpanningForest,
    Spanner,
    SpanningForest,
    Sparsifier,
    VertexConnectivity,
)
from ..graphs.graph import Graph, simple_edges
from ..problems.oracles.cuts import ROUNDING, Cuts
from ..problems.oracles.paths import edge_connectivity, vertex_connectivity
from ..truth import graph_labels, is_subgraph, spans_components, true_labels

# Each problem's class, and the option that it needs.
PROBLEMS: dict[str, tuple[type[InsertOnly], str | None]] = {
    "connectivity": (SpanningForest, None),
    "msf": (MinimumSpanningForest, None),
    "edge-connectivity": (EdgeConnectivity, "k"),
    "vertex-connectivity": (VertexConnectivity, "k"),
    "spanner": (Spanner, "t"),
    "sparsifier": (Sparsifier, "eps"),
}

_DISTANCES_AT_ONCE = 2**22


def make_algorithm(
    problem: str,
    n: int,
    *,
    k: int | None = None,
    t: int | None = None,
    eps: float | None = None,
    seed: int = 0,
    params: Mapping[str, str] | None = None,
) -> InsertOnly:
    """Return the algorithm that these options of `stream --insert-only` ask for."""
    if problem not in PROBLEMS:
        known = ", ".join(PROBLEMS)
        raise BadInputError(f"--insert-only has no problem {problem!r}; choose from {known}")
    algorithm, needed = PROBLEMS[problem]
    options: dict[str, Any] = {}
    for name, value in {"k": k, "t": t, "eps": eps}.items():
        if value is None and name == needed:
            raise BadInputError(f"--problem {problem} needs --{name}")
        if value is not None and name != needed:
            raise BadInputError(f"--insert-only --problem {problem} takes no --{name}")
        if value is not None:
            options[name] = value
    own = ["reducer"] if algorithm is Sparsifier else []
    for name, text in (params or {}).items():
        if name not in own:
            known = ", ".join(own) or "none"
            raise BadInputError(f"{problem} has no parameter {name!r}; it has: {known}")
        options[name] = text
    if algorithm is Sparsifier:
        options["seed"] = seed
    return algorithm(n, **options)


def verify(
    algorithm: InsertOnly, answer: Answer, edges: Edges, weights: Weights | None = None
) -> bool:
    """Compare an answer with the exact one for all these insertions, repeats and loops included."""
    graph = Graph(algorithm.n, simple_edges(edges[:, 0], edges[:, 1]))
    if answer.edges is None or not is_subgraph(graph, answer):
        return False
    real = edges[:, 0] != edges[:, 1]
    given = np.ones(len(edges)) if weights is None else weights
    places = edge_keys(graph.edges).searchsorted(edge_keys(np.sort(edges[real], axis=1)))
    match algorithm:
        case MinimumSpanningForest():
            lightest = np.full(len(graph.edges), np.inf)
            np.minimum.at(lightest, places, given[real])
            return spans_components(graph, answer) and _is_lightest(graph, lightest, answer)
        case EdgeConnectivity(k=k):
            return _certifies(graph, answer, k, edge_connectivity)
        case VertexConnectivity(k=k):
            return _certifies(graph, answer, k, vertex_connectivity)
        case Spanner(t=t):
            return _stretches_at_most(graph, answer.edges, 2 * t - 1)
        case Sparsifier(eps=eps):
            summed = np.bincount(places, given[real], len(graph.edges)).astype(float)
            cuts = Cuts(graph.n, graph.edges, summed)
            return answer.weights is not None and all(
                (error(answer.edges, answer.weights) or 0) <= eps + ROUNDING
                for error in (cuts.error, cuts.spectral_error)
            )
        case _:
            return spans_components(graph, answer)


def _certifies(
    graph: Graph, answer: Answer, k: int, connectivity: Callable[[int, Edges, int], int]
) -> bool:
    return (
        answer.edges is not None
        and len(answer.edges) <= k * graph.n
        and np.array_equal(true_labels(graph.n, answer.edges), graph_labels(graph))
        and answer.value == connectivity(graph.n, graph.edges, k)
        and answer.value == connectivity(graph.n, answer.edges, k)
    )


def _is_lightest(graph: Graph, weights: Weights, answer: Answer) -> bool:
    if answer.edges is None or answer.weights is None:
        return False
    # scipy reads a weight of 0 as no edge, so it gets each weight's rank instead.
    values, ranks = np.unique(weights, return_inverse=True)
    matrix = csr_array((ranks + 1.0, tuple(graph.edges.T)), shape=(graph.n, graph.n))
    best = values[minimum_spanning_tree(matrix).data.astype(np.intp) - 1]
    places = edge_keys(graph.edges).searchsorted(edge_keys(answer.edges))
    return (
        np.array_equal(answer.weights, weights[places])
        and np.array_equal(np.sort(answer.weights), np.sort(best))
        and answer.value == math.fsum(answer.weights.tolist())
    )


def _stretches_at_most(graph: Graph, kept: Edges, stretch: int) -> bool:
    pairs = np.vstack([kept, kept[:, ::-1]])
    spanner = csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(graph.n, graph.n))
    is_kept = np.isin(edge_keys(graph.edges), edge_keys(kept))
    low, high = graph.edges[~is_kept].T
    sources = np.unique(low)
    block = max(1, _DISTANCES_AT_ONCE // max(1, graph.n))
    for start in range(0, len(sources), block):
        some = sources[start : start + block]
        rows = slice(low.searchsorted(some[0]), low.searchsorted(some[-1], side="right"))
        distances = dijkstra(spanner, indices=some, limit=stretch)
        if (distances[some.searchsorted(low[rows]), high[rows]] > stretch).any():
            return False
    return True
