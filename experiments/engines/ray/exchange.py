"""One round on Ray: player actors send straight to a referee actor.

This process hands each player its own neighbourhoods, a portion at a time, and replaces lost
actors. A new player repeats the portions that were under way. A new referee needs them all again.
"""

import copy
from collections import Counter, deque
from dataclasses import replace
from time import perf_counter
from typing import Any

from ....protocol.arrays import Counts
from ....protocol.neighbourhoods import Neighbourhoods
from ..outcome import Keep, Outcome, Progress, replay_ranges
from .blocks import split
from .cluster import Call, Cluster, LostError
from .placement import ActorPool, Role

# What may be in flight for each CPU. Players that share a CPU share these too.
_BATCH_BYTES = 4 << 20
_PORTION_WORK = 1 << 21
_PORTIONS_IN_FLIGHT = 2

# How long a player waits for the referee to take a batch, behind those of the other players.
_PATIENCE_SECONDS = 15
_PATIENCE_SECONDS_PER_PLAYER = 0.5

_PROGRESS_SECONDS = 0.2


class Exchange:
    def __init__(
        self,
        cluster: Cluster,
        pool: ActorPool,
        neighbourhoods: Neighbourhoods,
        work: Counts,
        crowding: int,
        progress: Progress | None,
    ) -> None:
        self._cluster = cluster
        self._pool = pool
        self._neighbourhoods = neighbourhoods
        self._work = work
        self._crowding = crowding
        self._progress = progress
        self._kept = 0
        self._unsent: dict[Role, deque[range]] = {}
        self._sending: dict[Call, tuple[Role, range]] = {}

    def play(self, keep: Keep | None) -> Outcome:
        pool = self._pool
        pool.fill()
        started = perf_counter()
        while True:
            try:
                self._send_all()
                sent = perf_counter()
                # Its arrays are views of the object store, which may end before they do.
                outcome = copy.deepcopy(self._ask_referee("decide"))
                if keep:
                    self._replay(keep, outcome.message_bytes)
                break
            except LostError as loss:
                pool.vacate(pool.referee, loss)
                pool.fill()
        senders = tuple(role.actor() for role in pool.players)
        return replace(
            outcome,
            sketch_seconds=sent - started,
            actors=len(senders),
            nodes=dict(Counter(sender.node for sender in senders)),
            senders=senders,
            referee=pool.referee.actor(),
            replaced=sum(role.losses for role in pool.roles),
        )

    def _send_all(self) -> None:
        """Return once the referee has every message. A LostError is about the referee."""
        self._unsent = {role: self._portions(role) for role in self._pool.players}
        self._sending = {}
        asked = 0.0
        while self._hand_out():
            for call in self._cluster.wait(self._sending):
                if call in self._sending:
                    self._settle(call)
            # This is also how the loss of the referee is noticed while the players wait for it.
            if perf_counter() - asked > _PROGRESS_SECONDS:
                self._report_progress()
                asked = perf_counter()
        self._report_progress()

    def _portions(self, role: Role) -> deque[range]:
        vertices = role.vertices or range(0)
        work = int(self._work[vertices.stop] - self._work[vertices.start])
        count = min(len(vertices), 1 + work * self._crowding // _PORTION_WORK)
        return deque(split(self._work, vertices, count))

    def _hand_out(self) -> bool:
        """Keep each player busy. Say whether anything is still under way."""
        self._pool.fill()
        patience = _PATIENCE_SECONDS + _PATIENCE_SECONDS_PER_PLAYER * len(self._unsent)
        terms = self._pool.referee.handle, _BATCH_BYTES // self._crowding, patience
        busy = Counter(role for role, _ in self._sending.values())
        for role, portions in self._unsent.items():
            for _ in range(min(len(portions), _PORTIONS_IN_FLIGHT - busy[role])):
                portion = portions.popleft()
                block = self._neighbourhoods.rows(portion.start, portion.stop)
                self._sending[role.call("send", block, *terms)] = role, portion
        return bool(self._sending)

    def _settle(self, call: Call) -> None:
        role, _ = self._sending[call]
        try:
            delivered = self._cluster.result(call)
        except LostError as loss:
            self._replace_player(role, loss)
            return
        if delivered:
            del self._sending[call]
            return
        self._ask_referee("heard")
        # The referee answers us, so the fault is between it and the player.
        if role.node != self._pool.referee.node:
            self._cluster.give_up(role.node, "is cut off from the referee")
        self._replace_player(role, LostError("it cannot reach the referee"))

    def _replace_player(self, role: Role, loss: LostError) -> None:
        self._pool.vacate(role, loss)
        for call, (sender, portion) in list(self._sending.items()):
            if sender is role:
                del self._sending[call]
                self._unsent[role].appendleft(portion)

    def _report_progress(self) -> None:
        heard = self._ask_referee("heard")
        if self._progress:
            self._progress(heard)

    def _replay(self, keep: Keep, message_bytes: int) -> None:
        for start, stop in replay_ranges(len(self._neighbourhoods), message_bytes):
            if start >= self._kept:
                keep(self._ask_referee("replay", start, stop))
                self._kept = stop

    def _ask_referee(self, method: str, *arguments: int) -> Any:
        return self._cluster.result(self._pool.referee.call(method, *arguments))
