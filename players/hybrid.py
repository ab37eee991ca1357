"""A player who sends its neighbours exactly, unless its sketch is shorter."""

from dataclasses import dataclass

from ..protocol.arrays import Vertices, Weights
from ..protocol.hybrid import SKETCH, pack_exact
from ..protocol.neighbourhoods import Neighbourhoods
from ..protocol.sketch import LinearSketch


@dataclass(frozen=True)
class HybridEncoder:
    """The choice never depends on the seed, so the sketch's guarantees carry over."""

    sketch: LinearSketch

    def encode(self, vertex: int, neighbours: Vertices, weights: Weights | None) -> bytes:
        sketch = self.sketch
        if (exact := pack_exact(sketch.n, neighbours, sketch.payload_bytes)) is not None:
            return exact
        cells = sketch.of_block(Neighbourhoods.of_vertex(vertex, neighbours))
        return bytes([SKETCH]) + sketch.pack(cells).tobytes()
