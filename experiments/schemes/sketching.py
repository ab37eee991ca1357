"""The schemes that send a linear sketch."""

from dataclasses import replace

from ...players.player import Player
from ...protocol.arrays import Cells
from ...protocol.message import message_length
from ...protocol.parameters import Parameters
from ...referee.answer import Answer
from ...referee.decoders import SketchDecoder
from ..problems.registry import problem_of
from .scheme import Scheme

# Labels, union-find, the edges sampled in a round, and a hash of each message.
_BOOKKEEPING_PER_VERTEX = 200


class SketchScheme(Scheme):
    """Each player sends the problem's sketch. `counted` cells allow repeated edges."""

    def __init__(self, parameters: Parameters, counted: bool = False) -> None:
        problem = problem_of(parameters)
        assert problem.sketch and problem.from_sketch
        self.sketch, self._solve = problem.sketch(parameters, counted), problem.from_sketch
        self._counted = counted
        k = self.sketch.k or parameters.k
        self.parameters = replace(parameters, k=k, params=self.sketch.settings)
        self.wrong_bound = self.sketch.wrong_bound
        self.message_bytes = message_length(self.sketch.payload_bytes)

    def __reduce__(self) -> tuple[type, tuple[Parameters, bool]]:
        """A scheme travels as the public parameters, from which each party builds its own."""
        return SketchScheme, (self.parameters, self._counted)

    def solve(self, cells: Cells) -> Answer:
        """Answer from the cells of all vertices, and leave them as they are."""
        return self._solve(self.sketch, cells)

    def player(self) -> Player:
        return Player(self.parameters, self.sketch)

    def decoder(self) -> SketchDecoder:
        return SketchDecoder(self.sketch, self._solve)

    def referee_bytes(self, edges: int) -> int:
        n, sketch = self.parameters.n, self.sketch
        return n * (8 * sketch.words + _BOOKKEEPING_PER_VERTEX) + sketch.solving_bytes(edges)
