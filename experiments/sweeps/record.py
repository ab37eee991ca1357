"""The values that a sweep's folder holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

OUTCOMES = ("correct", "undecided", "wrong")


@dataclass(frozen=True)
class Point:
    """One graph, size, scheme, δ and choice of parameters, on which trials are run.

    `params` are those that were asked for, and `all_params` has the scheme's defaults too.
    `graph_digest` is for a graph from a file. A point that cannot run says why in `skipped`.
    """

    graph: str
    n: int
    scheme: str
    delta: float
    params: Mapping[str, str]
    graph_digest: str | None = None
    all_params: Mapping[str, str] = field(default_factory=dict)
    wrong_bound: float | None = None
    skipped: str | None = None

    def __str__(self) -> str:
        scheme = f"{self.scheme} {params_text(self.params)}".strip()
        return f"{scheme} on {self.graph} at n = {self.n}, δ = {self.delta:.3g}"


class Trial(NamedTuple):
    """One run at the point of this index.

    With --sizes-only, only `message_bits` is measured, and `total_bits` if everyone played.
    """

    point: int
    trial: int
    seed: int
    message_bits: int
    total_bits: int | None = None
    rounds: int | None = None
    outcome: str | None = None
    sketch_seconds: float | None = None
    decode_seconds: float | None = None


class DecidingSettings(TypedDict):
    """The settings that decide the results."""

    graph: list[str]
    n: list[int]
    scheme: list[str]
    delta: list[float]
    param: dict[str, list[str]]
    problem: str
    k: int | None
    eps: float | None
    trials: int
    seed: int
    sizes_only: bool


@dataclass
class SweepRecord:
    """What `sweep.json` holds. `runs` has an entry for each start."""

    settings: DecidingSettings
    points: list[Point]
    runs: list[dict[str, Any]]


def params_text(params: Mapping[str, str]) -> str:
    return ";".join(f"{name}={value}" for name, value in sorted(params.items()))
