"""A batch of trials at one point: the task that a worker runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from time import perf_counter
from typing import Any

import numpy as np

from ...protocol.errors import BadInputError
from ...protocol.neighbourhoods import Neighbourhoods
from ...protocol.parameters import Parameters
from ..engines.local import play_locally
from ..graphs.graph import Graph
from ..graphs.part import Part
from ..graphs.specs import Spec, parse_spec
from ..machine.memory import TooLargeError, require_memory
from ..problems.oracles.rows import spans_rows
from ..schemes.bound import BoundScheme
from ..schemes.registry import make_scheme
from .few_players import Players, cheap_graph, few_players
from .plan import Job, formula_of
from .record import Trial

SIZES_ONLY_ADVICE = "--sizes-only needs only a few messages"

# The payloads, and one working copy in the decoder.
_COPIES_AT_THE_REFEREE = 2

# With --sizes-only everyone plays up to these. Counts, unlike times, are the same on any machine.
_MOST_PLAYERS = 1 << 16
_MOST_BYTES = 1 << 24

_latest_graph: dict[object, tuple[Graph, Neighbourhoods]] = {}


@dataclass(frozen=True)
class Batch:
    job: Job
    sweep_seed: int
    sizes_only: bool
    trials: Sequence[int]


@dataclass(frozen=True)
class BatchResult:
    """`seconds` is the time that the trials took. `skipped` says why the others cannot run."""

    point: int
    trials: list[Trial]
    seconds: float
    skipped: str | None = None


def run_batch(batch: Batch) -> BatchResult:
    job, done = batch.job, list[Trial]()
    try:
        measure = _Sizer(job) if batch.sizes_only else _Runner(job)
        started = perf_counter()
        for trial, seed in zip(
            batch.trials, job.seeds(batch.sweep_seed, batch.trials), strict=True
        ):
            try:
                done.append(measure(trial, seed))
            except TooLargeError:
                raise
            except BadInputError as error:
                raise BadInputError(
                    f"trial {trial} (seed {seed}) of {job.point}: {error}"
                ) from None
    except (TooLargeError, MemoryError) as error:
        forget_graph()
        return BatchResult(job.index, done, 0.0, str(error) or "it ran out of memory")
    return BatchResult(job.index, done, perf_counter() - started)


def forget_graph() -> None:
    _latest_graph.clear()


class _Runner:
    """Plays whole rounds, and judges them."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._part: Part
        if formula := formula_of(job.source, job.parameters):
            self._part, self._is_right = formula, lambda _, answer: spans_rows(formula, answer)
        else:
            graph, self._part = _graph_of(job)
            self._is_right = lambda scheme, answer: scheme.check(graph, answer)
        self._size_unknown = job.code is not None
        _load_kernels("neighbours" if job.code else job.parameters.scheme)

    def __call__(self, trial: int, seed: int) -> Trial:
        scheme = self._job.scheme(seed)
        if self._size_unknown:
            self._require_room(scheme)
        played = play_locally(scheme, self._part)
        answer, outcome = played.answer, "undecided"
        if answer.decided:
            outcome = "correct" if self._is_right(scheme, answer) else "wrong"
        return Trial(
            self._job.index,
            trial,
            seed,
            8 * played.message_bytes,
            8 * played.total_bytes,
            answer.rounds,
            outcome,
            round(played.sketch_seconds, 6),
            round(played.decode_seconds, 6),
        )

    def _require_room(self, scheme: BoundScheme) -> None:
        """Only its own messages tell how much memory a user's scheme needs."""
        player, n = scheme.player(), len(self._part)
        few = [next(self._part.rows(v, v + 1).blocks()) for v in {0, n // 2, n - 1} if 0 <= v < n]
        shortest = min((len(player.message(one.first, one.neighbours)) for one in few), default=0)
        require_memory(_COPIES_AT_THE_REFEREE * n * shortest, SIZES_ONLY_ADVICE)
        self._size_unknown = False


class _Sizer:
    """Measures the longest message of a few players, then of all if that is needed and cheap."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._everyone: Neighbourhoods | None = None
        if job.scheme(0).message_bytes is not None:
            self._few = _ends_of_an_edge(job.point.n)
            return
        graph = cheap_graph(job.source)
        self._few = few_players(job.source if graph is None else graph)
        if graph is not None and graph.n <= _MOST_PLAYERS:
            self._everyone = graph.neighbourhoods()

    def __call__(self, trial: int, seed: int) -> Trial:
        scheme = self._job.scheme(seed)
        lengths, total_bits = _lengths(scheme, self._few.items()), None
        everyone = self._everyone
        if everyone is not None and len(everyone) * max(lengths, default=0) <= _MOST_BYTES:
            lengths = _lengths(scheme, everyone)
            total_bits = 8 * sum(lengths)
        return Trial(self._job.index, trial, seed, 8 * max(lengths, default=0), total_bits)


def _lengths(scheme: BoundScheme, players: Iterable[tuple[Any, ...]]) -> list[int]:
    player = scheme.player()
    return [len(player.message(*each)) for each in players]


def _ends_of_an_edge(n: int) -> Players:
    """Stand in for the players of a scheme whose lengths do not depend on the neighbours."""
    ends = np.unique([0, n - 1]).astype(np.int32)[:n]
    return {int(vertex): ends[ends != vertex] for vertex in ends}


def _graph_of(job: Job) -> tuple[Graph, Neighbourhoods]:
    """Keep the graph from one batch to the next, and with it the truth about it."""
    key = job.point.graph_digest or (job.point.graph, job.point.n)
    if key not in _latest_graph:
        forget_graph()
        graph = job.source.build() if isinstance(job.source, Spec) else job.source
        _latest_graph[key] = graph, graph.neighbourhoods()
    return _latest_graph[key]


@cache
def _load_kernels(scheme: str) -> None:
    """Keep the time that numba takes to load or compile out of the first trial's timings."""
    graph = parse_spec("cycle:n=16").build()
    play_locally(make_scheme(Parameters(graph.n, 0, 0.001, scheme)), graph.neighbourhoods())
