"""The missing trials, cut into batches and spread over an engine."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice

from ..engines.tasks import map_unordered
from ..machine.memory import TooLargeError, require_memory
from ..options.sweep import SweepOptions
from .plan import Job
from .record import Trial
from .trials import SIZES_ONLY_ADVICE, Batch, BatchResult, forget_graph, run_batch

# Long beside the few milliseconds that a task costs, and short beside what a kill may lose.
_BATCH_SECONDS = 0.4
_MOST_TRIALS = 10_000


class Schedule:
    def __init__(
        self, jobs: Sequence[Job], settings: SweepOptions, seed: int, done: Iterable[Trial]
    ) -> None:
        self._jobs = jobs
        self._settings = settings
        self._trials = settings.trials
        self._seed = seed
        self._done: dict[int, set[int]] = {job.index: set() for job in jobs}
        for trial in done:
            self._done.get(trial.point, set()).add(trial.trial)
        self._skipped: set[int] = set()
        self._batch_size: dict[int, int] = {}
        self._latest: Job | None = None

    def missing(self) -> int:
        """Count the trials that are still to run."""
        open_points = self._done.keys() - self._skipped
        return sum(self._trials - len(self._done[index]) for index in open_points)

    def run(self) -> Generator[BatchResult, None, None]:
        """Yield results as they come. A point that fits in no node's memory is skipped."""
        settings = self._settings
        if settings.address is None:
            yield from map(self._note, self._too_large_here())
        try:
            while self.missing():
                results = map_unordered(
                    run_batch,
                    self._batches(),
                    engine=settings.engine,
                    address=settings.address,
                    cpus=settings.cpus,
                    memory=lambda batch: batch.job.memory_bytes,
                )
                try:
                    with closing(results):
                        yield from map(self._note, results)
                except TooLargeError as error:
                    # The engine stopped at the batch that it took last; start it again without.
                    assert self._latest is not None
                    yield self._note(BatchResult(self._latest.index, [], 0.0, str(error)))
        finally:
            forget_graph()

    def _too_large_here(self) -> Iterator[BatchResult]:
        for job in self._jobs:
            try:
                if len(self._done[job.index]) < self._trials:
                    require_memory(job.memory_bytes, SIZES_ONLY_ADVICE)
            except TooLargeError as error:
                yield BatchResult(job.index, [], 0.0, str(error))

    def _batches(self) -> Iterator[Batch]:
        for job in self._jobs:
            done = self._done[job.index]
            missing = (trial for trial in range(self._trials) if trial not in done)
            while job.index not in self._skipped:
                trials = list(islice(missing, self._batch_size.get(job.index, 1)))
                if not trials:
                    break
                self._latest = job
                yield Batch(job, self._seed, self._settings.sizes_only, trials)

    def _note(self, result: BatchResult) -> BatchResult:
        self._done[result.point].update(trial.trial for trial in result.trials)
        if result.skipped:
            self._skipped.add(result.point)
        else:
            fitting = _BATCH_SECONDS * len(result.trials) / max(result.seconds, 1e-9)
            self._batch_size[result.point] = max(1, min(int(fitting), _MOST_TRIALS))
        return result
