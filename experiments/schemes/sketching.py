"""The schemes that send a linear sketch."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...players.player import Player
from ...protocol.arrays import Cells
from ...protocol.message import message_length
from ...protocol.parameters import Parameters
from ...referee.answer import Answer
from ...referee.decoders import SketchDecoder, solve_if_balanced
from ...referee.shards.rows import Ask, ShardedRows
from ...referee.shards.shard import Shard
from ...referee.shards.store import InMemory, stored_shape
from ..files.spill import SpillFile
from ..problems.registry import problem_of
from .bound import BoundScheme

# Labels, union-find, the edges sampled in a round, and a hash of each message.
_BOOKKEEPING_PER_VERTEX = 200


class SketchScheme(BoundScheme):
    """Each player sends the problem's sketch. `counted` cells allow repeated edges."""

    def __init__(self, parameters: Parameters, counted: bool = False) -> None:
        problem = problem_of(parameters)
        assert problem.sketch and problem.from_sketch
        self.sketch, self._solve = problem.sketch(parameters, counted), problem.from_sketch
        self._counted, self.can_shard = counted, self.sketch.forests > 0
        self.reads_weights = self.sketch.reads_weights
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

    def player(self, heard: Sequence[bytes] = ()) -> Player:
        return Player(self.parameters, self.sketch)

    def decoder(self) -> SketchDecoder:
        return SketchDecoder(self.sketch, self._solve)

    def referee_bytes(self, edges: int) -> int:
        n, sketch = self.parameters.n, self.sketch
        # A later forest is drawn from a copy of its sketch, less the forests before it.
        words = sketch.words + (sketch.words // sketch.forests if sketch.k else 0)
        return n * (8 * words + _BOOKKEEPING_PER_VERTEX) + sketch.solving_bytes(edges)

    def shard(self, vertices: range, spill: str | None) -> Shard:
        storage = InMemory if spill is None else partial(SpillFile, spill)
        return Shard(self.parameters, self.sketch, vertices, storage)

    def decide_from_shards(self, ranges: Sequence[range], ask: Ask) -> Answer:
        totals = ask("total", ((shard, ()) for shard in range(len(ranges))))
        total = self.sketch.total(np.concatenate(list(totals)))
        rows = ShardedRows(self.sketch, ranges, ask)
        return solve_if_balanced(self.sketch, self._solve, rows, total)

    def sharded_bytes(self, edges: int) -> tuple[int, int]:
        """Estimate the referee's memory when shards keep the messages, and what those keep."""
        strips, rows, words = stored_shape(self.sketch, self.parameters.n)
        referee = rows * _BOOKKEEPING_PER_VERTEX + self.sketch.solving_bytes(edges)
        return referee, 8 * strips * rows * words
