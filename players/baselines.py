"""Players who name their neighbours outright: all of them, or a few."""

from dataclasses import dataclass

from ..protocol.arrays import Vertices
from ..protocol.randomness import derive_words
from ..protocol.vertex_sets import pack_list, pack_row


@dataclass(frozen=True)
class RowEncoder:
    n: int

    def encode(self, vertex: int, neighbours: Vertices) -> bytes:
        return pack_row(self.n, neighbours)


@dataclass(frozen=True)
class ListEncoder:
    """Lists every neighbour, or `most` of them, drawn uniformly without replacement."""

    n: int
    seed: int
    most: int | None = None

    def encode(self, vertex: int, neighbours: Vertices) -> bytes:
        if self.most is None or len(neighbours) <= self.most:
            return pack_list(self.n, neighbours)
        # Floyd's sampling: its cost does not grow with the degree.
        words = derive_words(self.seed, f"sample {vertex}", self.most).tolist()
        chosen: set[int] = set()
        for top, word in enumerate(words, len(neighbours) - self.most):
            place = word % (top + 1)
            chosen.add(top if place in chosen else place)
        return pack_list(self.n, neighbours[sorted(chosen)])
