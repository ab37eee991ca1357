"""A minimum spanning forest, and its weight."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from ...protocol.arrays import edge_keys
from ...referee.answer import Answer
from ...referee.streaming.insert_only import MinimumSpanningForest
from ..graphs.graph import Graph
from . import words
from .oracles.subgraphs import spans_components
from .problem import Problem, Question


def _describe(_: Question, answer: Answer) -> str:
    forest = f"a minimum spanning forest of {words.edges_kept(answer)}"
    return f"{forest} weighs {answer.value:.15g}; {words.components(answer)}"


def _check(_: Question, graph: Graph, answer: Answer) -> bool:
    if answer.edges is None or answer.weights is None or not spans_components(graph, answer):
        return False
    weights, best = _weights(graph), _best_weights(graph)
    places = edge_keys(graph.edges).searchsorted(edge_keys(answer.edges))
    return (
        np.array_equal(answer.weights, weights[places])
        and np.array_equal(np.sort(answer.weights), np.sort(best))
        and answer.value == math.fsum(answer.weights.tolist())
    )


def _weights(graph: Graph) -> np.ndarray:
    return np.ones(len(graph.edges)) if graph.weights is None else graph.weights


def _best_weights(graph: Graph) -> np.ndarray:
    # scipy reads a weight of 0 as no edge, so it gets each weight's rank instead.
    values, ranks = np.unique(_weights(graph), return_inverse=True)
    matrix = csr_array((ranks + 1.0, tuple(graph.edges.T)), shape=(graph.n, graph.n))
    return values[minimum_spanning_tree(matrix).data.astype(np.intp) - 1]


PROBLEM = Problem(
    describe=_describe,
    check=_check,
    true_value=lambda _, graph: math.fsum(_best_weights(graph).tolist()),
    approximable=True,
    merge_weights=np.minimum,
    from_insertions=MinimumSpanningForest,
)
