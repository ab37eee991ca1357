"""The schemes without a sketch, which a sketch has to beat."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...players.baselines import HalfRowEncoder, ListEncoder, OutsiderEncoder, RowEncoder
from ...players.player import Player
from ...protocol.arrays import Edges
from ...protocol.errors import BadInputError
from ...protocol.limits import MAX_VERTICES
from ...protocol.merges import labels_after
from ...protocol.message import message_length
from ...protocol.parameters import Parameters, whole_params
from ...protocol.vertex_sets import list_bytes, row_bytes
from ...referee.baselines import edges_of_half_rows, edges_of_lists, edges_of_rows
from ...referee.decoders import PayloadDecoder
from ...referee.merging import Merger
from ..problems.registry import problem_of
from .bound import BoundScheme

DEFAULT_SAMPLES = 3

# Each vertex has a bytes object and an array; each listed end, a few 64-bit keys.
_BYTES_PER_VERTEX = 300
_BYTES_PER_END = 64


class RowScheme(BoundScheme):
    """Each player sends its row of the adjacency matrix, or with `half-row` half of it."""

    def __init__(self, parameters: Parameters) -> None:
        _require_unweighted(parameters)
        whole_params(parameters.scheme, parameters.params, {})
        self.parameters, self.wrong_bound = parameters, 0.0
        self._half = parameters.scheme == "half-row"
        self.message_bytes = message_length(row_bytes(parameters.n >> self._half))

    def player(self, heard: Sequence[bytes] = ()) -> Player:
        encoder = HalfRowEncoder if self._half else RowEncoder
        return Player(self.parameters, encoder(self.parameters.n))

    def decoder(self) -> PayloadDecoder:
        return _decoder(self.parameters, edges_of_half_rows if self._half else edges_of_rows)

    def referee_bytes(self, edges: int) -> int:
        n = self.parameters.n
        return n * (row_bytes(n >> self._half) + _BYTES_PER_VERTEX) + 2 * edges * _BYTES_PER_END


class ListScheme(BoundScheme):
    """`neighbours` lists them all, and is never wrong.

    `sample` lists a few, and the referee trusts what it hears. It misses a bridge between two
    dense parts, and cannot tell that it did.
    """

    def __init__(self, parameters: Parameters) -> None:
        sampled = parameters.scheme == "sample"
        ranges = {"samples": range(1, MAX_VERTICES + 1)} if sampled else {}
        _require_unweighted(parameters)
        given = whole_params(parameters.scheme, parameters.params, ranges)
        if sampled:
            require_connectivity(parameters, "sample")
        self._most = given.get("samples", DEFAULT_SAMPLES) if sampled else None
        self.parameters = replace(parameters, params=dict.fromkeys(ranges, str(self._most)))
        self.wrong_bound = None if sampled else 0.0

    def player(self, heard: Sequence[bytes] = ()) -> Player:
        encoder = ListEncoder(self.parameters.n, self.parameters.seed, self._most)
        return Player(self.parameters, encoder)

    def decoder(self) -> PayloadDecoder:
        return _decoder(self.parameters, partial(edges_of_lists, most=self._most))

    def referee_bytes(self, edges: int) -> int:
        n = self.parameters.n
        ends = min(2 * edges, n * (self._most or n))
        return n * _BYTES_PER_VERTEX + list_bytes(n, ends) + ends * _BYTES_PER_END


class BoruvkaScheme(BoundScheme):
    """In each exchange a player names one neighbour in another component. It is never wrong."""

    may_broadcast = True

    def __init__(self, parameters: Parameters) -> None:
        require_connectivity(parameters, "boruvka")
        whole_params("boruvka", parameters.params, {})
        self.parameters, self.wrong_bound = parameters, 0.0

    def player(self, heard: Sequence[bytes] = ()) -> Player:
        encoder = OutsiderEncoder(labels_after(self.parameters.n, heard))
        return Player(self.parameters, encoder, 1 + len(heard))

    def decoder(self) -> PayloadDecoder:
        return PayloadDecoder(self.parameters.n, Merger(self.parameters.n))

    def referee_bytes(self, edges: int) -> int:
        return self.parameters.n * _BYTES_PER_VERTEX


def _decoder(parameters: Parameters, read: Callable[[Sequence[bytes]], Edges]) -> PayloadDecoder:
    from_graph = problem_of(parameters).from_graph
    assert from_graph
    return PayloadDecoder(parameters.n, lambda payloads: from_graph(parameters, read(payloads)))


def _require_unweighted(parameters: Parameters) -> None:
    if problem_of(parameters).from_graph is None:
        raise BadInputError(
            f"the scheme {parameters.scheme} sends no weights: for {parameters.problem}, "
            "choose compact or proved"
        )


def require_connectivity(parameters: Parameters, scheme: str) -> None:
    _require_unweighted(parameters)
    if parameters.problem != "connectivity":
        raise BadInputError(
            f"the scheme {scheme} answers connectivity alone: for {parameters.problem}, "
            "choose compact, proved, textbook, row or neighbours"
        )
