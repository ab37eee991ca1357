from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from oneround.referee.cuts import edge_connectivity, vertex_connectivity


def edges_of(graph):
    return np.array(graph.edges, np.int32).reshape(-1, 2)


def check(graph):
    n, edges = len(graph), edges_of(graph)
    by_edges, by_vertices = nx.edge_connectivity(graph), nx.node_connectivity(graph)
    for limit in (None, 2, 3):
        assert edge_connectivity(n, edges, limit) == min(by_edges, limit or n)
        assert vertex_connectivity(n, edges, limit) == min(by_vertices, limit or n)


def test_every_graph_on_up_to_six_vertices():
    for graph in nx.graph_atlas_g()[2:209]:
        check(graph)


@pytest.mark.parametrize("seed", range(25))
def test_clusters_whose_cuts_are_below_their_degrees(seed):
    sizes = np.random.default_rng(seed).integers(5, 12, 2 + seed % 3).tolist()
    check(nx.random_partition_graph(sizes, 0.9, 0.04, seed=seed))


def test_a_cut_vertex_of_the_highest_degree():
    graph = nx.Graph([*combinations(range(7), 2), *combinations(range(5, 12), 2)])
    assert vertex_connectivity(12, edges_of(graph)) == 2
    assert edge_connectivity(12, edges_of(graph)) == 6


@pytest.mark.parametrize("connectivity", [edge_connectivity, vertex_connectivity])
def test_tiny_graphs_repeats_and_loops(connectivity):
    assert connectivity(0, np.empty((0, 2), np.int32)) == 0
    assert connectivity(1, np.zeros((1, 2), np.int32)) == 0
    assert connectivity(2, np.array([[0, 1], [1, 0], [1, 1]], np.int32)) == 1


@pytest.mark.parametrize("connectivity", [edge_connectivity, vertex_connectivity])
def test_a_narrow_cut_between_two_large_tori(connectivity):
    torus = edges_of(nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40, periodic=True)))
    links = np.array([[0, 1600], [500, 2000], [900, 3000]], np.int32)
    assert connectivity(1600, torus) == 4
    assert connectivity(3200, np.vstack([torus, torus + 1600, links])) == 3


@pytest.mark.parametrize("seed", range(12))
def test_ring_lattices_with_missing_edges(seed):
    graph = nx.circulant_graph(40, range(1, 3 + seed % 3))
    edges = edges_of(graph)
    graph.remove_edges_from(edges[np.random.default_rng(seed).random(len(edges)) < 0.15].tolist())
    check(graph)
