"""The referee of players who name their neighbours outright."""

from collections.abc import Sequence

import numpy as np

from ..protocol.arrays import Edges, Vertices, edges_of_keys
from ..protocol.errors import BadInputError
from ..protocol.vertex_sets import half_row_places, list_bytes, row_bytes, unpack_list, unpack_row


def edges_of_rows(payloads: Sequence[bytes]) -> Edges:
    """Return the graph whose adjacency rows these are: sorted edges, low end first."""
    n = len(payloads)
    for vertex, payload in enumerate(payloads):
        if len(payload) != row_bytes(n):
            raise malformed(vertex)
    return _agreed_edges([unpack_row(payload) for payload in payloads], None)


def edges_of_half_rows(payloads: Sequence[bytes]) -> Edges:
    """Each pair is reported by one of its ends, so no two players can disagree."""
    n, keys = len(payloads), [np.empty(0, np.int64)]
    for vertex, payload in enumerate(payloads):
        places = unpack_row(payload).astype(np.int64)
        if len(payload) != row_bytes(n // 2) or (places >= half_row_places(n, vertex)).any():
            raise malformed(vertex)
        others = (vertex + 1 + places) % n
        keys.append(np.minimum(vertex, others) << 32 | np.maximum(vertex, others))
    return edges_of_keys(np.sort(np.concatenate(keys)))


def edges_of_lists(payloads: Sequence[bytes], most: int | None = None) -> Edges:
    """Return the edges that these lists name. A list of `most` entries may have left some out."""
    n = len(payloads)
    lists = [unpack_list(n, payload) for payload in payloads]
    for vertex, listed in enumerate(lists):
        if len(payloads[vertex]) != list_bytes(n, len(listed)) or len(listed) > (most or n):
            raise malformed(vertex)
    return _agreed_edges(lists, most)


def _agreed_edges(lists: Sequence[Vertices], most: int | None) -> Edges:
    n = len(lists)
    degrees = np.array([len(listed) for listed in lists], np.int64)
    owners = np.repeat(np.arange(n), degrees)
    others = np.concatenate([np.empty(0, np.int64), *lists])
    claims = owners << 32 | others
    unfit = (others < 0) | (others >= n) | (others == owners) | (np.diff(claims, prepend=-1) <= 0)
    if unfit.any():
        raise malformed(int(owners[unfit.argmax()]))
    returns = others << 32 | owners
    one_sided = np.append(claims, -1)[claims.searchsorted(returns)] != returns
    denied = one_sided if most is None else one_sided & (degrees[others] < most)
    if denied.any():
        raise not_listed_in_return(int(owners[denied.argmax()]), int(others[denied.argmax()]))
    keys = np.sort(np.minimum(claims, returns)[one_sided | (owners < others)])
    return edges_of_keys(keys)


def malformed(vertex: int) -> BadInputError:
    return BadInputError(f"the message of vertex {vertex} does not hold a set of its neighbours")


def not_listed_in_return(u: int, v: int) -> BadInputError:
    return BadInputError(
        f"two players disagree about an edge: vertex {u} lists {v} as a neighbour, "
        "and is not listed in return"
    )
