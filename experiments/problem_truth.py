"""The checks of answers beyond connectivity, against the whole graph."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ..protocol.arrays import Edges, Weights
from ..protocol.parameters import Parameters
from ..referee.answer import Answer
from .graphs.graph import Graph, simple_edges
from .problems.oracles.cuts import ROUNDING, Cuts
from .problems.oracles.paths import edge_connectivity
from .truth import graph_labels, is_subgraph, once_per_graph, spans_components


def check_bipartite(_: Parameters, graph: Graph, answer: Answer) -> bool:
    return spans_components(graph, answer) and answer.value == _is_bipartite(graph)


def check_edge_connectivity(parameters: Parameters, graph: Graph, answer: Answer) -> bool:
    n, k = graph.n, parameters.k or 0
    return (
        answer.edges is not None
        and len(answer.edges) <= k * max(0, n - 1)
        and is_subgraph(graph, answer)
        and answer.value == edge_connectivity(n, graph.edges, k)
        and answer.value == edge_connectivity(n, simple_edges(*answer.edges.T), k)
    )


def check_min_cut(parameters: Parameters, graph: Graph, answer: Answer) -> bool:
    """Is the value within 1 ± ε, and exact where the answer says so or the cut is below k?"""
    cut = _min_cut(graph)
    exact = answer.weights is None or cut < (parameters.k or 0)
    slack = 0 if exact else (parameters.eps or 0) * cut + ROUNDING
    close = answer.value is not None and abs(answer.value - cut) <= slack
    return close and is_subgraph(graph, answer)


def check_sparsifier(parameters: Parameters, graph: Graph, answer: Answer) -> bool:
    if answer.edges is None or answer.weights is None or not is_subgraph(graph, answer):
        return False
    return cut_error(graph, answer.edges, answer.weights) <= (parameters.eps or 0) + ROUNDING


def check_edges(_: Parameters, graph: Graph, answer: Answer) -> bool:
    if answer.edges is None or not np.array_equal(answer.edges, graph.edges):
        return False
    return answer.labels is None or is_subgraph(graph, answer)


def cut_error(graph: Graph, edges: Edges, weights: Weights) -> float:
    return _graph_cuts(graph).error(edges, weights)


@once_per_graph
def _min_cut(graph: Graph) -> int:
    return edge_connectivity(graph.n, graph.edges)


@once_per_graph
def _graph_cuts(graph: Graph) -> Cuts:
    return Cuts(graph.n, graph.edges)


@once_per_graph
def _is_bipartite(graph: Graph) -> bool:
    """Does every edge join an odd and an even distance from its component's smallest vertex?"""
    if not len(graph.edges):
        return True
    u, v = graph.edges.T
    matrix = coo_array((np.ones(len(u)), (u, v)), shape=(graph.n, graph.n)).tocsr()
    roots = np.unique(graph_labels(graph))
    distances = dijkstra(matrix, directed=False, indices=roots, min_only=True)
    return bool((distances[u] != distances[v]).all())
