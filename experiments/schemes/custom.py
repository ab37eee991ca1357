"""A user's own scheme, with the harness's header around its payloads."""

import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...players.player import Player
from ...protocol.arrays import Vertices, Weights
from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...protocol.randomness import derive_seed
from ...referee.answer import Answer, Broadcast
from ...referee.decoders import PayloadDecoder
from ..graphs.graph import Graph
from ..problems.claims import OWN, ClaimError, answer_claimed, problem_claimed
from .bound import BoundScheme
from .scheme import PlayerView, Scheme
from .user_code import Side, UserCode

UNSHUFFLED = (
    "a false scheme can pass where the vertices' numbers give the answer away: add --shuffle"
)

# Nothing is known of the payloads' lengths, so this counts only what the harness keeps.
_BYTES_PER_VERTEX = 200

_BYTES = bytes | bytearray | memoryview


class CustomScheme(BoundScheme):
    """A subclass of `Scheme`, or a plain class with `encode` and `decode`."""

    def __init__(self, parameters: Parameters, code: UserCode) -> None:
        known, kind = code.param_names(), code.load("referee")
        for name in parameters.params:
            if (known is not None and name not in known) or name in ("n", "seed", "delta"):
                listed = "any other" if known is None else ", ".join(sorted(known)) or "none"
                raise BadInputError(
                    f"{code.class_name} has no parameter {name!r}; it has: {listed}"
                )
        self.may_broadcast = general = issubclass(kind, Scheme)
        if general and callable(getattr(kind, "check", None)):
            if parameters.problem not in ("connectivity", OWN):
                raise code.error("has a check, and so a problem of its own: leave --problem out")
            parameters = replace(parameters, problem=OWN)
        elif parameters.problem == OWN:
            raise code.error("has no check, and so no problem of its own")
        self.reads_weights = general
        self.needs_weights = general and (kind.weighted or parameters.problem == "msf")
        self.code, self.parameters = code, replace(parameters, scheme=code.name)
        problem_claimed(parameters)

    def player(self, heard: Sequence[bytes] = (), afresh: bool = False) -> Player:
        """`afresh` loads the code again, so that this player shares nothing with any other."""
        kind = self.code.load_afresh("players") if afresh else self.code.load("players")
        own = _OwnPlayer(self, self._instance(kind, "players"), tuple(heard))
        return Player(self.parameters, own, 1 + len(heard))

    def decoder(self) -> PayloadDecoder:
        own = self._instance(self.code.load("referee"), "referee")
        return PayloadDecoder(self.parameters.n, lambda payloads: self._decide(own, payloads))

    def referee_bytes(self, edges: int) -> int:
        return self.parameters.n * _BYTES_PER_VERTEX

    def check(self, graph: Graph, answer: Answer) -> bool:
        if self.parameters.problem != OWN:
            return problem_claimed(self.parameters).check(self.parameters, graph, answer)
        own = self._instance(self.code.load("referee"), "referee")
        whole = graph.to_networkx()
        with self.code.running("check"):
            verdict = own.check(whole, answer.value)
        if not isinstance(verdict, bool | np.bool_):
            raise self.code.error(
                f"must return True or False from check, not {reprlib.repr(verdict)}"
            )
        return bool(verdict)

    def describe(self, answer: Answer) -> str:
        if answer.decided:
            return problem_claimed(self.parameters).describe(self.parameters, answer)
        return "undecided: the scheme's referee gave no answer"

    def tolerance(self, answer: Answer) -> str | None:
        return problem_claimed(self.parameters).tolerance(self.parameters, answer)

    def _instance(self, kind: Any, side: Side) -> Any:
        given = self.parameters
        seed: int | None = given.seed
        if not getattr(kind, "public_coins", True) and issubclass(kind, Scheme):
            # The run's seed would give the players' coins away.
            seed = None if side == "players" else derive_seed(given.seed, "referee's coins")
        with self.code.running("__init__"):
            own = kind.__new__(kind)
            if isinstance(own, Scheme):
                Scheme.__init__(own, given.n, seed, given.delta, **given.params)
            own.__init__(given.n, seed, given.delta, **given.params)
            if isinstance(own, Scheme):
                own.params = {**given.params, **own.params}
        return own

    def _decide(self, own: Any, payloads: Sequence[bytes]) -> Answer | Broadcast:
        method = "decide" if isinstance(own, Scheme) else "decode"
        with self.code.running(method):
            found = getattr(own, method)(payloads)
            # A generator's code runs only as it is read.
            found = list(found) if isinstance(found, Iterator) else found
        if found is None:
            return Answer(decided=False)
        if isinstance(found, Broadcast) and self.may_broadcast:
            if not isinstance(found.data, _BYTES):
                raise self.code.error(f"must broadcast bytes, not {type(found.data).__name__}")
            return Broadcast(bytes(found.data))
        try:
            return answer_claimed(self.parameters, found)
        except ClaimError as error:
            raise self.code.error(
                f"returned {reprlib.repr(error.claim)} from {method}, where {error}"
            ) from None


class _OwnPlayer:
    def __init__(self, scheme: CustomScheme, own: Any, heard: tuple[bytes, ...]) -> None:
        self._scheme, self._own, self._heard = scheme, own, heard

    def encode(self, vertex: int, neighbours: Vertices, weights: Weights | None) -> bytes:
        scheme, own = self._scheme, self._own
        # With 32 bits, an index such as u·n + v would wrap silently.
        method, arguments = "encode", (vertex, neighbours.astype(np.int64))
        if isinstance(own, Scheme):
            if weights is None and scheme.needs_weights:
                weights = np.ones(len(neighbours))
            coins = derive_seed(scheme.parameters.seed, f"coins of {vertex}")
            method, arguments = "send", (PlayerView(*arguments, weights, self._heard, coins),)
        with scheme.code.running(f"{method}, for vertex {vertex}"):
            payload = getattr(own, method)(*arguments)
        if not isinstance(payload, _BYTES):
            kind = type(payload).__name__
            raise scheme.code.error(
                f"must return bytes from {method}, not {kind} (vertex {vertex})"
            )
        return bytes(payload)
