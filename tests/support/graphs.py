"""Graphs for tests, and networkx as their oracle."""

import networkx as nx
import numpy as np

from oneround.experiments.graphs.graph import Graph, simple_edges


def graph_of(n, pairs):
    ends = np.array(list(pairs), np.int64).reshape(-1, 2)
    return Graph(n, simple_edges(ends[:, 0], ends[:, 1]))


def as_networkx(n, edges):
    graph = nx.empty_graph(n)
    graph.add_edges_from((u, v) for u, v in edges.tolist() if u != v)
    return graph


def random_graph(seed, most=24):
    """Two random parts with few edges between them, so that λ is often below every degree."""
    random = np.random.default_rng(seed)
    n = int(random.integers(2, most))
    side = random.integers(2, size=n)
    inner, across = random.uniform(0.2, 1), random.choice([0.02, 0.1, 0.5])
    chance = np.where(side[:, None] == side, inner, across)
    return graph_of(n, np.argwhere(np.triu(random.random((n, n)) < chance, 1)))


def all_cuts(n, edges, weights=None):
    matrix = np.zeros((n, n))
    matrix[tuple(edges.T)] = 1 if weights is None else weights
    sides = (np.arange(1, 2 ** (n - 1))[:, None] >> np.arange(n)) & 1
    return ((sides @ (matrix + matrix.T)) * (1 - sides)).sum(axis=1)


def assert_spans(graph, answer):
    """The answer has networkx's components, and a spanning forest of real edges."""
    oracle = as_networkx(graph.n, graph.edges)
    expected = [0] * graph.n
    for part in nx.connected_components(oracle):
        name = min(part)
        for vertex in part:
            expected[vertex] = name
    assert answer.decided
    assert answer.labels.tolist() == expected
    forest = as_networkx(graph.n, answer.edges)
    assert all(oracle.has_edge(*edge) for edge in forest.edges)
    assert nx.number_connected_components(forest) == len(set(expected))
    assert len(answer.edges) == graph.n - len(set(expected))
