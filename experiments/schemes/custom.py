"""A user's own scheme, with the harness's header around its payloads."""

import operator
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...players.player import Player
from ...protocol.arrays import Edges, Vertices
from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...referee.answer import Answer
from ...referee.decoders import PayloadDecoder
from .baselines import require_connectivity
from .scheme import Scheme
from .user_code import Side, UserCode

# Nothing is known of the payloads' lengths, so this counts only what the harness keeps.
_BYTES_PER_VERTEX = 200


class CustomScheme(Scheme):
    def __init__(self, parameters: Parameters, code: UserCode) -> None:
        require_connectivity(parameters, code.class_name)
        known = code.param_names()
        for name in parameters.params:
            if known is not None and name not in known:
                listed = ", ".join(sorted(known)) or "none"
                raise BadInputError(
                    f"{code.class_name} has no parameter {name!r}; it has: {listed}"
                )
        self._code = code
        self.parameters = replace(parameters, scheme=code.name)

    def player(self) -> Player:
        return Player(self.parameters, _Instance(self._code, self.parameters, "players"))

    def decoder(self) -> PayloadDecoder:
        instance = _Instance(self._code, self.parameters, "referee")
        return PayloadDecoder(self.parameters.n, instance.decode)

    def referee_bytes(self, edges: int) -> int:
        return self.parameters.n * _BYTES_PER_VERTEX


class _Instance:
    """One side's instance of the user's class, with a check on all that it returns."""

    def __init__(self, code: UserCode, parameters: Parameters, side: Side) -> None:
        self._code = code
        self._n = parameters.n
        build = code.load(side)
        with code.running("__init__"):
            self._own = build(parameters.n, parameters.seed, parameters.delta, **parameters.params)

    def encode(self, vertex: int, neighbours: Vertices) -> bytes:
        with self._code.running(f"encode, for vertex {vertex}"):
            # With 32 bits, an index such as u·n + v would wrap silently.
            payload = self._own.encode(vertex, neighbours.astype(np.int64))
        if not isinstance(payload, bytes | bytearray | memoryview):
            kind = type(payload).__name__
            raise self._code.error(f"must return bytes from encode, not {kind} (vertex {vertex})")
        return bytes(payload)

    def decode(self, payloads: Sequence[bytes]) -> Answer:
        with self._code.running("decode"):
            found = self._own.decode(payloads)
            # A generator's code runs only as it is read.
            pairs = list(found) if isinstance(found, Iterable) else None
        if found is None:
            return Answer(decided=False)
        if pairs is None:
            raise self._code.error(
                f"must return edges or None from decode, not {reprlib.repr(found)}"
            )
        edges: Edges = np.array([self._edge(pair) for pair in pairs], np.int32).reshape(-1, 2)
        return Answer.spanned_by(self._n, edges)

    def _edge(self, pair: Any) -> tuple[int, int]:
        try:
            u, v = map(operator.index, pair)
        except (TypeError, ValueError):
            u = v = -1
        if not (0 <= u < self._n and 0 <= v < self._n):
            raise self._code.error(
                f"returned {reprlib.repr(pair)} from decode, where an edge is a pair of whole "
                f"numbers from 0 to {self._n - 1}"
            )
        return u, v
