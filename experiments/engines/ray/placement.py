"""The actors of a round: on which node each runs, and a new one for each that is lost."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import Any

import ray

from ....protocol.errors import BrokenRunError
from ...machine.memory import TooLargeError, format_bytes
from ...schemes.scheme import Scheme
from ..outcome import ActorInfo
from .actors import PlayerActor, RefereeActor
from .blocks import ACTOR_BYTES
from .cluster import MOST_LOSSES, START_SECONDS, Call, Cluster, LostError, placed_on
from .watch import Node

_START_SECONDS_PER_ACTOR = 2


class Role:
    """The referee, or the player of some vertices, whichever actor it is played by now."""

    def __init__(self, vertices: range | None) -> None:
        self.vertices = vertices
        self.losses = 0
        self.handle: Any = None
        self.node: Node
        self.id, self.pid = "", 0

    def call(self, method: str, *arguments: object) -> Call:
        return Call(getattr(self.handle, method).remote(*arguments), self.node)

    def actor(self) -> ActorInfo:
        return ActorInfo(self.id, self.pid, self.node.ip, self.vertices or range(0))

    def __str__(self) -> str:
        if self.vertices is None:
            return "the referee"
        return f"the player of vertices {self.vertices[0]} to {self.vertices[-1]}"


class ActorPool:
    """Actors reserve no CPUs, since there may be more of them than CPUs; so we place them."""

    def __init__(
        self, cluster: Cluster, scheme: Scheme, referee_bytes: int, blocks: Sequence[range]
    ) -> None:
        self.referee = Role(None)
        self.players = [Role(vertices) for vertices in blocks]
        self.roles = [self.referee, *self.players]
        self._cluster = cluster
        self._scheme = scheme
        self._referee_kind: Any = ray.remote(RefereeActor)
        self._player_kind: Any = ray.remote(PlayerActor)
        self._referee_bytes = referee_bytes + ACTOR_BYTES

    def fill(self) -> None:
        """Return once every role has an actor that is ready."""
        while empty := [role for role in self.roles if role.handle is None]:
            self._place(empty)
            deadline = monotonic() + START_SECONDS + _START_SECONDS_PER_ACTOR * len(empty)
            started = []
            for role in empty:
                kind = self._referee_kind if role is self.referee else self._player_kind
                role.handle = kind.options(num_cpus=0, **placed_on(role.node)).remote()
                greeting = Call(role.handle.identify.remote(), role.node, deadline)
                started.append((role, greeting, role.call("prepare", self._scheme)))
            for role, greeting, preparation in started:
                try:
                    role.id, role.pid = self._cluster.result(greeting)
                    self._cluster.result(preparation)
                except LostError as loss:
                    self.vacate(role, loss)

    def vacate(self, role: Role, loss: LostError) -> None:
        self._dismiss([role])
        role.losses += 1
        if role.losses > MOST_LOSSES:
            raise BrokenRunError(f"{role} was lost {role.losses} times: {loss}") from None

    def close(self) -> None:
        # Without a head the actors end by themselves, and an answer that we have still stands.
        with suppress(BrokenRunError):
            self._dismiss([role for role in self.roles if role.handle is not None])

    def _dismiss(self, roles: list[Role]) -> None:
        self._cluster.await_head()
        for role in roles:
            # Ray also ends an actor whose last handle is dropped, but only once it is idle.
            ray.kill(role.handle)
            role.handle = None

    def _place(self, empty: list[Role]) -> None:
        nodes = self._cluster.nodes()
        free = {node: self._cluster.free_bytes[node] for node in nodes}
        if self.referee in empty:
            self.referee.node = self._referee_node(free)
        if self.referee.node in free:
            free[self.referee.node] -= self._referee_bytes
        placed = Counter(role.node for role in self.players if role.handle is not None)
        for role in empty:
            if role is self.referee:
                continue
            with_room = [node for node in nodes if (placed[node] + 1) * ACTOR_BYTES <= free[node]]
            if not with_room:
                raise self._refusal(
                    f"{len(self.players):,} player actors need about "
                    f"{format_bytes(len(self.players) * ACTOR_BYTES)} of memory, and there is room "
                    f"for {placed.total():,}: give a smaller --players, or --engine local"
                )
            role.node = min(with_room, key=lambda node: placed[node] / node.cpus)
            placed[role.node] += 1

    def _referee_node(self, free: dict[Node, int]) -> Node:
        fitting = [node for node in free if free[node] >= self._referee_bytes]
        if not fitting:
            raise self._refusal(
                f"the referee needs about {format_bytes(self._referee_bytes)} of memory, and no "
                f"node has more than {format_bytes(max(free.values()))} free: use a smaller "
                "graph, a larger --delta, or a node with more memory"
            )
        # No run outlives the head, so the referee is safest there.
        return max(fitting, key=lambda node: (node.is_head, free[node]))

    def _refusal(self, message: str) -> Exception:
        if any(role.losses for role in self.roles):
            return BrokenRunError(f"after the loss of a node, {message}")
        return TooLargeError(message)
