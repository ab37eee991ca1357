"""The whole protocol in one loop, in this process."""

from time import perf_counter

from ...protocol.neighbourhoods import Neighbourhoods
from ..schemes.scheme import Scheme
from .outcome import Keep, Outcome, Progress, decide, replay_ranges

# With no network between them, small batches reach the referee while still in the cache.
_BATCH_BYTES = 1 << 18


def play_locally(
    scheme: Scheme,
    neighbourhoods: Neighbourhoods,
    keep: Keep | None = None,
    progress: Progress | None = None,
) -> Outcome:
    started = perf_counter()
    player, referee = scheme.player(), scheme.referee()
    for batch in player.batches(neighbourhoods, _BATCH_BYTES):
        referee.receive(batch)
        if progress:
            progress(referee.heard_count)
    outcome = decide(referee, perf_counter() - started)
    if keep:
        for start, stop in replay_ranges(len(neighbourhoods), referee.message_bytes):
            keep(referee.replay(start, stop))
    return outcome
