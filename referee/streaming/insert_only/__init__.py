"""One-pass algorithms for streams without deletions. They keep edges, not sketches."""

from typing import TYPE_CHECKING

from ....protocol.lazy import lazy_names

if TYPE_CHECKING:
    from .algorithm import InsertOnly as InsertOnly
    from .certificates import EdgeConnectivity as EdgeConnectivity
    from .certificates import VertexConnectivity as VertexConnectivity
    from .forests import MinimumSpanningForest as MinimumSpanningForest
    from .forests import SpanningForest as SpanningForest
    from .spanner import Spanner as Spanner
    from .sparsifier import Sparsifier as Sparsifier

_HOMES = {
    "EdgeConnectivity": ".certificates",
    "InsertOnly": ".algorithm",
    "MinimumSpanningForest": ".forests",
    "Spanner": ".spanner",
    "SpanningForest": ".forests",
    "Sparsifier": ".sparsifier",
    "VertexConnectivity": ".certificates",
}
__getattr__ = lazy_names(__name__, _HOMES)
__all__ = list(_HOMES)  # pyright: ignore[reportUnsupportedDunderAll]
