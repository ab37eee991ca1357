"""What an engine reports of one round."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import TypeAlias

from ...players.player import BATCH_BYTES
from ...referee.answer import Answer
from ...referee.referee import Referee

Keep: TypeAlias = Callable[[bytes], object]
"""Is given all messages after the round, in the order of their vertices, a batch at a time."""

Progress: TypeAlias = Callable[[int], object]
"""Is told how many vertices the referee has heard so far."""


@dataclass(frozen=True)
class ActorInfo:
    """A Ray actor: its id, its process, its node's address, and the vertices that it played."""

    id: str
    pid: int
    node: str
    vertices: range


@dataclass(frozen=True)
class Outcome:
    answer: Answer
    message_bytes: int
    total_bytes: int
    received_bytes: int
    sketch_seconds: float
    decode_seconds: float
    actors: int = 0
    nodes: dict[str, int] | None = None
    """Player actors by the address of their node."""
    senders: tuple[ActorInfo, ...] = ()
    """The player actors, in the order of their vertices."""
    referee: ActorInfo | None = None
    replaced: int = 0
    """How many actors were lost, and replaced."""


def decide(referee: Referee, sketch_seconds: float = 0.0) -> Outcome:
    """Have a referee that has heard every player answer."""
    started = perf_counter()
    answer = referee.decide()
    sizes = referee.message_bytes, referee.total_bytes, referee.received_bytes
    return Outcome(answer, *sizes, sketch_seconds, perf_counter() - started)


def replay_ranges(n: int, message_bytes: int) -> Iterator[tuple[int, int]]:
    """Cut the vertices into ranges whose messages fill at most a batch."""
    step = max(1, BATCH_BYTES // max(1, message_bytes))
    return ((start, min(n, start + step)) for start in range(0, n, step))
