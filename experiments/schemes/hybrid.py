"""The scheme whose players each send the shortest of a list, a row and a `compact` sketch."""

from collections.abc import Sequence
from dataclasses import replace

from ...players.hybrid import HybridEncoder
from ...players.player import Player
from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...protocol.vertex_sets import list_bytes, row_bytes
from ...referee.answer import Answer
from ...referee.decoders import PayloadDecoder
from ...referee.hybrid.payloads import subgraph_of_payloads
from ..problems.registry import problem_of
from .bound import BoundScheme

HYBRID_PROBLEMS = ("connectivity", "bipartite")

# A bytes object, a place in its list, and the labels and forests of a decoding.
_BYTES_PER_VERTEX = 300
# The payloads are held, and beside them joined or unpacked.
_COPIES = 2.5


class HybridScheme(BoundScheme):
    """δ and `wrong_bound` are `compact`'s, and concern only the edges between two sketches."""

    def __init__(self, parameters: Parameters, counted: bool = False) -> None:
        problem = problem_of(parameters)
        if parameters.problem not in HYBRID_PROBLEMS:
            raise BadInputError(
                f"the scheme hybrid answers {' and '.join(HYBRID_PROBLEMS)}: for "
                f"{parameters.problem}, choose compact or proved"
            )
        assert problem.sketch and problem.from_graph
        self.core_sketch = problem.sketch(replace(parameters, scheme="compact"), counted)
        self.parameters = replace(parameters, params=self.core_sketch.settings)
        self.wrong_bound, self._from_graph = self.core_sketch.wrong_bound, problem.from_graph

    def __reduce__(self) -> tuple[type, tuple[Parameters]]:
        return HybridScheme, (self.parameters,)

    def solve(self, subgraph: Answer) -> Answer:
        """Answer from a subgraph that has the graph's answer."""
        if subgraph.edges is None:
            return subgraph
        return replace(self._from_graph(self.parameters, subgraph.edges), rounds=subgraph.rounds)

    def player(self, heard: Sequence[bytes] = ()) -> Player:
        return Player(self.parameters, HybridEncoder(self.core_sketch))

    def decoder(self) -> PayloadDecoder:
        def decode(payloads: Sequence[bytes]) -> Answer:
            return self.solve(subgraph_of_payloads(self.core_sketch, payloads))

        return PayloadDecoder(self.parameters.n, decode)

    def referee_bytes(self, edges: int) -> int:
        n = self.parameters.n
        longest = min(row_bytes(n), self.core_sketch.payload_bytes)
        return n * _BYTES_PER_VERTEX + int(_COPIES * min(n * longest, list_bytes(n, 2 * edges)))
