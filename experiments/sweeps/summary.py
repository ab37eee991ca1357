"""A row for each point: counts of the outcomes, with intervals on the failure rates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from statistics import fmean, median

from scipy.special import betaincinv

from ...protocol.sketches import SKETCHES
from .folder import POINT_COLUMNS, csv_text, point_cells
from .record import Point, SweepRecord, Trial

OF_ONE_LENGTH = {*SKETCHES, "row"}
"""The schemes whose messages have the same length for every player, on every graph."""

_TAIL = 0.025


@dataclass(frozen=True)
class Rate:
    """A count in so many trials, with its exact 95% interval (Clopper and Pearson, 1934).

    >>> print(Rate(3, 1000)); print(Rate(0, 10_000))
    3 (0.003; 0.00062 to 0.0087)
    0 (< 0.00037)
    """

    count: int
    trials: int

    @property
    def rate(self) -> float | None:
        """None where nothing failed: that measures an upper bound, and not a rate of 0."""
        return self.count / self.trials if self.count else None

    @property
    def low(self) -> float:
        rest = self.trials - self.count
        return float(betaincinv(self.count, rest + 1, _TAIL)) if self.count else 0.0

    @property
    def high(self) -> float:
        rest = self.trials - self.count
        return float(betaincinv(self.count + 1, rest, 1 - _TAIL)) if rest else 1.0

    def __str__(self) -> str:
        if self.rate is None:
            return f"0 (< {_short(self.high)})"
        return f"{self.count:,} ({_short(self.rate)}; {_short(self.low)} to {_short(self.high)})"


@dataclass(frozen=True)
class PointSummary:
    """One point's results. `message_bits` is the longest message of any trial.

    It is a `lower_bound` if lengths vary and some players did not play.
    Rounds are over the correct trials, and seconds are medians. What was not measured is None.
    """

    point: Point
    trials: int
    message_bits: int
    mean_message_bits: float | None = None
    correct: int | None = None
    undecided: Rate | None = None
    wrong: Rate | None = None
    mean_rounds: float | None = None
    max_rounds: int | None = None
    sketch_seconds: float | None = None
    decode_seconds: float | None = None
    lower_bound: bool = False

    @property
    def bits_text(self) -> str:
        return f"{'≥ ' if self.lower_bound else ''}{self.message_bits:,}"


def summarize(record: SweepRecord, trials: Iterable[Trial]) -> dict[int, PointSummary]:
    """Return a summary for the index of each point that has trials."""
    groups: dict[int, list[Trial]] = defaultdict(list)
    for trial in trials:
        groups[trial.point].append(trial)
    return {index: _summary(record.points[index], groups[index]) for index in sorted(groups)}


def summary_csv(record: SweepRecord, summaries: dict[int, PointSummary]) -> str:
    header = list(POINT_COLUMNS)
    rows: dict[int, list[object]] = {
        index: [*cells] for index, cells in enumerate(point_cells(record))
    }
    for name in [each.name for each in fields(PointSummary)[1:]]:
        if name == "lower_bound" and not record.settings["sizes_only"]:
            continue
        parts = ("count", "rate", "low", "high") if name in ("undecided", "wrong") else (None,)
        header += [name if part in (None, "count") else f"{name}_{part}" for part in parts]
        for index, summary in summaries.items():
            value = getattr(summary, name)
            rows[index] += [
                _cell(getattr(value, part) if part and value else value) for part in parts
            ]
    return csv_text([header, *(rows[index] for index in summaries)])


def _short(chance: float) -> str:
    """Round to two digits, without making a certainty of what is none."""
    return f"{chance:.2g}" if chance < 0.99 else f"{1 - float(f'{1 - chance:.1g}'):.10g}"


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else value


def _summary(point: Point, trials: Sequence[Trial]) -> PointSummary:
    count, longest = len(trials), max(trial.message_bits for trial in trials)
    outcomes = [trial.outcome for trial in trials]
    if outcomes[0] is None:
        sampled = any(trial.total_bits is None for trial in trials)
        lower_bound = sampled and point.scheme not in OF_ONE_LENGTH
        return PointSummary(point, count, longest, lower_bound=lower_bound)
    rounds = [t.rounds for t in trials if t.outcome == "correct" and t.rounds is not None]
    return PointSummary(
        point,
        count,
        longest,
        mean_message_bits=fmean(trial.total_bits or 0 for trial in trials) / max(1, point.n),
        correct=outcomes.count("correct"),
        undecided=Rate(outcomes.count("undecided"), count),
        wrong=Rate(outcomes.count("wrong"), count),
        mean_rounds=fmean(rounds) if rounds else None,
        max_rounds=max(rounds, default=None),
        sketch_seconds=median(trial.sketch_seconds or 0.0 for trial in trials),
        decode_seconds=median(trial.decode_seconds or 0.0 for trial in trials),
    )
