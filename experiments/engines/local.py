"""The whole protocol in one loop, in this process."""

from collections.abc import Iterable, Iterator, Sequence
from time import perf_counter
from typing import Any

from ...referee.inbox import Inbox
from ...referee.shards.rows import Request
from ..graphs.part import CountedBlocks, Part
from ..schemes.scheme import Scheme
from ..schemes.sketching import SketchScheme
from .outcome import Keep, Outcome, Progress, replay_ranges, total_sizes

# With no network between them, small batches reach the referee while still in the cache.
_BATCH_BYTES = 1 << 18


def play_locally(
    scheme: Scheme, part: Part, keep: Keep | None = None, progress: Progress | None = None
) -> Outcome:
    started, referee = perf_counter(), scheme.referee()
    ends = _send(scheme, part, referee, progress)
    sent = perf_counter()
    answer = referee.decide()
    decided = perf_counter()
    _replay(referee, range(len(part)), keep)
    return Outcome(answer, *referee.sizes(), sent - started, decided - sent, ends)


def play_in_shards(
    scheme: SketchScheme,
    part: Part,
    ranges: Sequence[range],
    spill: str | None,
    keep: Keep | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Play the same round with a shard for each range, in memory or in the folder `spill`."""
    shards = [scheme.shard(vertices, spill) for vertices in ranges]

    def ask(method: str, requests: Iterable[Request]) -> Iterator[Any]:
        return (getattr(shards[number], method)(*arguments) for number, arguments in requests)

    started, ends = perf_counter(), 0
    for shard, vertices in zip(shards, ranges, strict=True):
        ends += _send(scheme, part.rows(vertices.start, vertices.stop), shard, progress)
        _replay(shard, vertices, keep)
    sent = perf_counter()
    answer = scheme.decide_from_shards(ranges, ask)
    sizes = total_sizes(shard.sizes() for shard in shards)
    return Outcome(answer, *sizes, sent - started, perf_counter() - sent, ends, len(shards))


def _send(scheme: Scheme, part: Part, inbox: Inbox, progress: Progress | None) -> int:
    """Play the part's vertices, and return the sum of their degrees."""
    blocks = CountedBlocks(part)
    for batch in scheme.player().batches(blocks, _BATCH_BYTES):
        inbox.receive(batch)
        if progress:
            progress(part.first + inbox.heard_count)
    return blocks.ends


def _replay(inbox: Inbox, vertices: range, keep: Keep | None) -> None:
    if keep:
        for start, stop in replay_ranges(vertices, inbox.message_bytes):
            keep(inbox.replay(start, stop))
