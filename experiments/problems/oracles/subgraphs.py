"""Whether the edges of an answer are real, and span or certify what they should."""

from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ....protocol.arrays import Edges, Vertices, edge_keys
from ....protocol.jit import kernel
from ....referee.answer import Answer
from ...graphs.graph import Graph, simple_edges
from .components import true_labels

Fact = TypeVar("Fact")


def once_per_graph(compute: Callable[[Graph], Fact]) -> Callable[[Graph], Fact]:
    """Keep a fact as long as its graph lives: a sweep checks many answers against one graph."""
    known: WeakKeyDictionary[Graph, Fact] = WeakKeyDictionary()

    def fact(graph: Graph) -> Fact:
        if graph not in known:
            known[graph] = compute(graph)
        return known[graph]

    return fact


def has_edges(graph: Graph, edges: Edges) -> bool:
    """Are all these, low end first, edges of the graph?"""
    present, asked = _graph_keys(graph), edge_keys(edges)
    places = present.searchsorted(asked)
    return bool((places < len(present)).all() and (present[places] == asked).all())


def is_subgraph(graph: Graph, answer: Answer) -> bool:
    """Does the answer hold real edges only, and the true components?"""
    if answer.edges is None or answer.labels is None:
        return False
    return has_edges(graph, answer.edges) and np.array_equal(answer.labels, graph_labels(graph))


def spans_components(graph: Graph, answer: Answer) -> bool:
    """Does the answer hold the true components, and a spanning forest of real edges?"""
    if answer.edges is None or answer.components is None:
        return False
    return (
        is_subgraph(graph, answer)
        and len(answer.edges) == graph.n - answer.components
        and is_forest(graph.n, np.ascontiguousarray(answer.edges, np.int32))
    )


def certifies(
    graph: Graph, answer: Answer, k: int, connectivity: Callable[[int, Edges, int], int]
) -> bool:
    """Is the answer at most k forests' worth of real edges, with the graph's connectivity?"""
    n, edges = graph.n, answer.edges
    return (
        edges is not None
        and len(edges) <= k * max(0, n - 1)
        and is_subgraph(graph, answer)
        and np.array_equal(true_labels(n, edges), graph_labels(graph))
        and answer.value == connectivity(n, graph.edges, k)
        and answer.value == connectivity(n, simple_edges(*edges.T), k)
    )


@kernel
def is_forest(n: int, edges: Edges) -> bool:
    """Does pulling off leaves remove every edge? A call to scipy would cost half a small trial."""
    degrees, neighbours_xor = np.zeros(n, np.int32), np.zeros(n, np.int32)
    for i in range(len(edges)):
        for end in range(2):
            degrees[edges[i, end]] += 1
            neighbours_xor[edges[i, end]] ^= edges[i, 1 - end]
    for start in range(n):
        leaf = start
        while degrees[leaf] == 1:
            parent = int(neighbours_xor[leaf])
            degrees[leaf] = 0
            degrees[parent] -= 1
            neighbours_xor[parent] ^= leaf
            leaf = parent
    return not degrees.any()


@once_per_graph
def graph_labels(graph: Graph) -> Vertices:
    return true_labels(graph.n, graph.edges)


@once_per_graph
def _graph_keys(graph: Graph) -> np.ndarray:
    return edge_keys(graph.edges)
