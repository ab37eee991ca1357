"""The player and the referee as they run inside Ray's processes."""

import os
from collections import deque
from typing import Any

import numpy as np
import ray
from ray.exceptions import GetTimeoutError, RayActorError, RayTaskError

from ....protocol.arrays import Octets
from ....protocol.neighbourhoods import Neighbourhoods
from ...schemes.scheme import Scheme
from ..outcome import Outcome, decide

_BATCHES_IN_FLIGHT = 2


class _Party:
    def identify(self) -> tuple[str | None, int]:
        return ray.get_runtime_context().get_actor_id(), os.getpid()


class PlayerActor(_Party):
    def prepare(self, scheme: Scheme) -> None:
        self._player = scheme.player()
        _rehearse(scheme)

    def send(self, block: Neighbourhoods, referee: Any, batch_bytes: int, patience: float) -> bool:
        """Send the block's messages straight to the referee. Say whether it took them all."""
        receipts: deque[Any] = deque()
        try:
            for batch in self._player.batches(block, batch_bytes):
                if len(receipts) == _BATCHES_IN_FLIGHT:
                    ray.get(receipts.popleft(), timeout=patience)
                receipts.append(referee.receive.remote(batch))
            ray.get(list(receipts), timeout=patience)
        except RayTaskError as refusal:
            raise refusal.cause from None
        except (RayActorError, GetTimeoutError):
            return False
        return True


class RefereeActor(_Party):
    def prepare(self, scheme: Scheme) -> None:
        if message := _rehearse(scheme):
            scheme.referee().receive(message)
        self._referee = scheme.referee()

    def receive(self, batch: Octets) -> None:
        self._referee.receive(batch)

    def heard(self) -> int:
        return self._referee.heard_count

    def decide(self) -> Outcome:
        return decide(self._referee)

    def replay(self, start: int, stop: int) -> bytes:
        return self._referee.replay(start, stop)


def _rehearse(scheme: Scheme) -> bytes | None:
    """Load the kernels before the clock starts, on a made-up vertex whose message is not sent."""
    if scheme.message_bytes is None or scheme.parameters.n < 2:
        return None
    return scheme.player().message(0, np.array([1], np.int32))
