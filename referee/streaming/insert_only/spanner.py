"""The greedy spanner."""

from ....protocol.arrays import Edges, Flags
from ....protocol.jit import kernel
from ...answer import Answer
from .algorithm import whole_number
from .subgraph import Greedy, Subgraph, add_edge, is_within


class Spanner(Greedy):
    """Keeps an edge only if its ends are at distance 2t or more in what is kept.

    Distances stretch by at most 2t − 1. What is kept has no cycle of 2t edges or fewer, and so at
    most n + n^(1 + 1/t) edges (Althöfer, Das, Dobkin, Joseph and Soares, 1993).

    >>> spanner = Spanner(4, t=2)
    >>> spanner.insert_many([[0, 1], [1, 2], [2, 3], [3, 0]])
    >>> spanner.answer().edges.tolist()
    [[0, 1], [1, 2], [2, 3]]
    """

    problem = "spanner"

    def __init__(self, n: int, t: int) -> None:
        self.t = whole_number("--t", t, least=1)
        super().__init__(n, t=self.t)

    def _select(self, edges: Edges, joined: Flags) -> None:
        _keep_distant(self._kept, edges, joined, 2 * self.t - 1)

    def _solve(self) -> Answer:
        return Answer(decided=True, edges=self._edges())


@kernel
def _keep_distant(kept: Subgraph, edges: Edges, joined: Flags, stretch: int) -> None:
    for i in range(len(edges)):
        if joined[i] or not is_within(kept, edges[i, 0], edges[i, 1], stretch):
            add_edge(kept, edges[i, 0], edges[i, 1])
