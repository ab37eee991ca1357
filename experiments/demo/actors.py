"""Play a recorded run again on Ray actors, so that the page can say who sent its bytes."""

import sys
from functools import cache

from ...protocol.errors import BrokenRunError
from .recording import Recording
from .setup import Json, Setup


def deliver_on_ray(setup: Setup) -> Json:
    """Return who sent the messages. If Ray fails in any way, say so and name nobody."""
    try:
        return _play_on_actors(setup)
    except Exception as error:
        _warn_once(str(error).strip().partition("\n")[0] or type(error).__name__)
        return {"state": "broken", "senders": []}


def _play_on_actors(setup: Setup) -> Json:
    from ..engines.ray.play import play_on_ray

    recording = Recording(setup)
    known, batches = recording.graph.neighbourhoods(), []
    outcome = play_on_ray(recording.scheme, known, players=None, address=None, keep=batches.append)
    if b"".join(batches) != recording.sent:
        raise BrokenRunError("the actors sent other bytes than the page shows")
    senders = [
        {"id": actor.id, "pid": actor.pid, "vertices": list(actor.vertices)}
        for actor in outcome.senders
    ]
    return {"state": "ray", "senders": senders}


class Deliveries:
    """Requests ask, and never wait. One thread plays, and skips all but the latest asked for.

    Ray is started for each run, and not kept: when it dies, it ends any process still connected.
    """

    def __init__(self) -> None:
        self._done: dict[Setup, Json] = {}
        self._latest: Setup | None = None

    def ask(self, setup: Setup) -> Json:
        if setup in self._done:
            return self._done[setup]
        self._latest = setup
        return {"state": "starting", "senders": []}

    def play_latest(self) -> None:
        setup = self._latest
        if setup is not None and setup not in self._done:
            self._done[setup] = deliver_on_ray(setup)


@cache
def _warn_once(cause: str) -> None:
    print(f"oneround: the page goes on without actors: {cause}", file=sys.stderr)
