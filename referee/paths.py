"""Disjoint paths from one node into a set, by searches that stop as soon as they reach the set.

A search costs only what it explores. If vertices join the set in random order, the i-th is
usually near one of the earlier ones, and all n searches together explore about n log n vertices.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..protocol.arrays import Counts, Edges, Vertices
from ..protocol.jit import kernel


class Network(NamedTuple):
    """Node v has the arcs from `offsets[v]` to `offsets[v + 1]`. An arc's twin is its reverse.

    The fields after `capacity` are working space. `spare` equals `capacity` between searches.
    """

    offsets: Counts
    heads: Vertices
    twins: Counts
    capacity: NDArray[np.int8]
    spare: NDArray[np.int8]
    entered_by: Counts
    reached: Vertices


_UNSEEN = -1


def unit_network(nodes: int, edges: Edges, *, directed: bool) -> Network:
    """Make a network in which each edge can carry one path."""
    tails, heads = edges.reshape(-1), edges[:, ::-1].reshape(-1)
    order = np.argsort(tails, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    capacity = (1 - order % 2 * directed).astype(np.int8)
    return Network(
        np.r_[0, np.bincount(tails, minlength=nodes).cumsum()],
        heads[order].astype(np.int32),
        places[order ^ 1],
        capacity,
        capacity.copy(),
        np.full(nodes, _UNSEEN, np.int64),
        np.empty(nodes, np.int32),
    )


def scattered(degrees: Counts) -> Vertices:
    """Order the vertices in random batches of doubling size, those of high degree likely first.

    The order affects only the time. Each batch ascends, which suits the processor's cache.
    """
    turns = (1 - np.random.default_rng(0).random(len(degrees))) / np.maximum(degrees, 1)
    return np.argsort(np.frexp(turns)[1].astype(np.int8), kind="stable").astype(np.int32)


@kernel
def count_paths(
    network: Network, source: int, labels: Vertices, target: int, wanted: int
) -> tuple[int, Vertices]:
    """Count up to `wanted` disjoint paths from `source` to the nodes with the label `target`.

    If there are fewer, the nodes returned are the source's side of a minimum cut. They are valid
    until the next call.
    """
    offsets, heads, twins, capacity, spare, entered_by, reached = network
    used = [np.int64(0) for _ in range(0)]
    reached[0], entered_by[source] = source, 0
    paths, dead_ends = 0, 1
    for first in range(offsets[source], offsets[source + 1]):
        if paths == wanted:
            break
        if not spare[first] or entered_by[heads[first]] != _UNSEEN:
            continue
        count = _search(network, first, labels, target, dead_ends)
        node = reached[count - 1]
        if labels[node] != target:
            # No later path can pass through these nodes either, so they stay marked.
            dead_ends = count
            continue
        paths += 1
        while node != source:
            arc = entered_by[node]
            spare[arc] -= 1
            spare[twins[arc]] += 1
            used.append(np.int64(arc))
            node = heads[twins[arc]]
        for node in reached[dead_ends:count]:
            entered_by[node] = _UNSEEN
    for arc in used:
        spare[arc], spare[twins[arc]] = capacity[arc], capacity[twins[arc]]
    for node in reached[:dead_ends]:
        entered_by[node] = _UNSEEN
    return paths, reached[:dead_ends]


@kernel
def _search(network: Network, first: int, labels: Vertices, target: int, start: int) -> int:
    """Search breadth first from the arc `first`, until a node has the label `target`.

    The nodes go into `reached` from `start` on. Returns where they end.
    """
    offsets, heads, _, _, spare, entered_by, reached = network
    reached[start], entered_by[heads[first]] = heads[first], first
    count = start + 1
    if labels[heads[first]] == target:
        return count
    while start < count:
        for arc in range(offsets[reached[start]], offsets[reached[start] + 1]):
            head = heads[arc]
            if spare[arc] and entered_by[head] == _UNSEEN:
                reached[count], entered_by[head] = head, arc
                count += 1
                if labels[head] == target:
                    return count
        start += 1
    return count
