"""How far a weighted subgraph's cuts are from those of its graph."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ....protocol.arrays import Edges, Flags, Weights, edge_keys
from ....protocol.randomness import derive_words
from .components import true_labels

ROUNDING = 1e-9

_ALL_CUTS_UP_TO = 12
_RANDOM_ORDERS = 8

# Past these, eigenvalues take too long, and they and running sums are lost in rounding.
_SPECTRAL_VERTICES = 2048
_WEIGHT_RATIO = 1e8


class Cuts:
    """The cuts of a graph that are compared. Its edges are distinct and sorted, low end first.

    They are all cuts of a tiny graph. Otherwise they are the single vertices, the bridges, the
    pieces that cuts of one or two edges leave, 64 random sets, and every prefix of the vertices'
    own order and of a few random ones. Without `weights` each edge weighs 1.
    """

    def __init__(self, n: int, edges: Edges, weights: Weights | None = None) -> None:
        weights = np.ones(len(edges)) if weights is None else weights
        self._n, self._edges, self._weights = n, edges[weights > 0], weights[weights > 0]
        heaviest, lightest = self._weights.max(initial=0), self._weights.min(initial=np.inf)
        self._even_weights = heaviest / _WEIGHT_RATIO <= lightest

    def error(self, edges: Edges, weights: Weights) -> float:
        """Return the largest relative error of a weighted subgraph on these cuts.

        >>> triangle = np.array([[0, 1], [0, 2], [1, 2]])
        >>> Cuts(3, triangle).error(triangle[:2], np.array([1.5, 1.5]))
        0.5
        """
        if np.array_equal(edges, self._edges) and np.array_equal(weights, self._weights):
            return 0.0
        exact, crossed = self._exact
        errors = np.abs(self._sizes(edges, weights) - exact)[crossed] / exact[crossed]
        return float(errors.max(initial=0))

    def spectral_error(self, edges: Edges, weights: Weights) -> float | None:
        """Return the least ε with (1 − ε)·L ⪯ L' ⪯ (1 + ε)·L, which bounds every cut's error.

        Return None where the eigenvalues are out of reach.
        """
        n = self._n
        if n > _SPECTRAL_VERTICES or not self._even_weights or not len(self._edges):
            return None
        # Grounding one vertex of each component makes L definite.
        free = np.flatnonzero(true_labels(n, self._edges) != np.arange(n))

        def grounded(edges: Edges, weights: Weights) -> np.ndarray:
            upper = coo_array((weights / self._weights.max(), edges.T), shape=(n, n)).toarray()
            adjacency = upper + upper.T
            return (np.diag(adjacency.sum(axis=1)) - adjacency)[np.ix_(free, free)]

        ours = grounded(self._edges, self._weights)
        return float(np.abs(eigh(grounded(edges, weights), ours, eigvals_only=True) - 1).max())

    @cached_property
    def _exact(self) -> tuple[Weights, Flags]:
        """The size of each cut, and whether any edge crosses it."""
        counts = self._sizes(self._edges, np.ones(len(self._edges)))
        return self._sizes(self._edges, self._weights), counts > 0

    @cached_property
    def _weak_spots(self) -> tuple[np.ndarray, np.ndarray]:
        """The keys of the bridges, and the piece that each vertex is in."""
        cycles = _cycle_labels(self._n, self._edges)
        _, which, copies = np.unique(cycles, return_inverse=True, return_counts=True)
        sturdy = (cycles != 0) & (copies[which] == 1)
        return edge_keys(self._edges[cycles == 0]), true_labels(self._n, self._edges[sturdy])

    @cached_property
    def _orders(self) -> list[np.ndarray]:
        words = derive_words(0, "oracle/orders", _RANDOM_ORDERS * self._n).reshape(-1, self._n)
        return [np.arange(self._n), *np.argsort(words, kind="stable")]

    def _sizes(self, edges: Edges, weights: Weights) -> Weights:
        return np.concatenate([*self._families(edges, weights)])

    def _families(self, edges: Edges, weights: Weights) -> Iterator[np.ndarray]:
        n, (u, v) = self._n, edges.T
        if n <= _ALL_CUTS_UP_TO:
            sides = np.arange(2**n)[:, None]
            yield ((sides >> u ^ sides >> v) & 1) @ weights
            return
        bridges, pieces = self._weak_spots
        for names in (np.arange(n), pieces):
            leaving = weights * (names[u] != names[v])
            yield np.bincount(names[u], leaving, n) + np.bincount(names[v], leaving, n)
        keys = edge_keys(edges)
        across = np.isin(keys, bridges)
        yield np.bincount(bridges.searchsorted(keys[across]), weights[across], len(bridges))
        # Bit i of a vertex's word says whether it is in random set i.
        sides = derive_words(0, "oracle/sets", n)
        differing = sides[u] ^ sides[v]
        yield np.array([weights[differing & np.uint64(1 << i) != 0].sum() for i in range(64)])
        for places in self._orders if self._even_weights else ():
            starts, stops = np.minimum(places[u], places[v]), np.maximum(places[u], places[v])
            yield np.cumsum(np.bincount(starts, weights, n) - np.bincount(stops, weights, n))


def _cycle_labels(n: int, edges: Edges) -> NDArray[np.uint64]:
    """Give the edges random words that cancel, under XOR, around every vertex.

    They then cancel across every cut. So a bridge gets 0, and two edges that form a cut get the
    same word; others do so only by a chance of 2^−64 (Pritchard and Thurimella, 2011).
    """
    # An extra vertex n holds the components together, so that one search spans them all.
    roots = np.unique(true_labels(n, edges))
    arcs = np.vstack([edges, np.column_stack([roots, np.full(len(roots), n)])])
    joined = coo_array((np.ones(len(arcs)), arcs.T), shape=(n + 1, n + 1))
    order, parents = breadth_first_order(joined, n, directed=False)
    u, v = edges.T
    in_tree, children = (parents[u] == v) | (parents[v] == u), np.where(parents[u] == v, u, v)
    labels = np.where(in_tree, np.uint64(0), derive_words(0, "oracle/cycles", len(edges)))
    around = np.zeros(n + 1, np.uint64)
    np.bitwise_xor.at(around, edges.ravel(), labels.repeat(2))
    below, parent_of = around.tolist(), parents.tolist()
    for vertex in order[:0:-1].tolist():
        below[parent_of[vertex]] ^= below[vertex]
    return np.where(in_tree, np.array(below, np.uint64)[children], labels)
