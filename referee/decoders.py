"""The referee's side of a scheme: it keeps payloads, then answers from them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..protocol.arrays import Cells, Octets
from ..protocol.errors import BadInputError
from ..protocol.sketch import LinearSketch
from .answer import Answer
from .boruvka import AbsentEdgeError
from .problems.connectivity import solve_connectivity

Solver: TypeAlias = Callable[[Any, Cells], Answer]
"""Answers from a sketch and the cells of all vertices."""


class Decoder(Protocol):
    def store(self, vertices: NDArray[np.int64], payloads: Octets) -> None:
        """Keep a row of `payloads` for each of these vertices, which are new and ascending."""
        ...

    def payloads(self, start: int, stop: int) -> Iterator[bytes]:
        """Give back what was stored for this range of vertices."""
        ...

    def decide(self) -> Answer: ...


class PayloadDecoder:
    """Hands the n payloads, in the order of their vertices, to a function."""

    def __init__(self, n: int, decode: Callable[[Sequence[bytes]], Answer]) -> None:
        self._payloads = [b""] * n
        self._decode = decode

    def store(self, vertices: NDArray[np.int64], payloads: Octets) -> None:
        for vertex, payload in zip(vertices.tolist(), payloads, strict=True):
            self._payloads[vertex] = payload.tobytes()

    def payloads(self, start: int, stop: int) -> Iterator[bytes]:
        return iter(self._payloads[start:stop])

    def decide(self) -> Answer:
        return self._decode(list(self._payloads))


class SketchDecoder:
    """Unpacks linear sketches as they come, and checks that they sum to zero.

    `solve` is the problem's solver, from `problems`.
    """

    def __init__(self, sketch: LinearSketch, solve: Solver = solve_connectivity) -> None:
        self.cells = sketch.zeros(sketch.n)
        self._sketch = sketch
        self._solve = solve
        self._total = sketch.zeros(1)

    def store(self, vertices: NDArray[np.int64], payloads: Octets) -> None:
        sketch = self._sketch
        if payloads.shape[1] != sketch.payload_bytes:
            raise BadInputError(
                f"the message of vertex {vertices[0]} holds {payloads.shape[1]} bytes of cells, "
                f"where these parameters give {sketch.payload_bytes}"
            )
        if vertices[-1] - vertices[0] + 1 == len(vertices):
            cells = self.cells[vertices[0] : vertices[-1] + 1]
            sketch.unpack(payloads, cells)
        else:
            cells = sketch.zeros(len(vertices))
            sketch.unpack(payloads, cells)
            self.cells[vertices] = cells
        self._total = sketch.add(self._total, sketch.total(cells))

    def payloads(self, start: int, stop: int) -> Iterator[bytes]:
        return (row.tobytes() for row in self._sketch.pack(self.cells[start:stop]))

    def decide(self) -> Answer:
        if not self._sketch.is_balanced(self._total):
            raise BadInputError(
                "the messages do not add up to zero, so two players disagree about an edge: "
                "one lists the other as a neighbour, and is not listed in return"
            )
        try:
            return self._solve(self._sketch, self.cells)
        except AbsentEdgeError:
            # Players delete nothing, and they agree, so a cell was misread.
            return Answer(decided=False)
