"""The options of a sweep, which are also the settings of its TOML file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from . import values
from .declaring import option, switch
from .shared import SCHEMES, EngineOptions, FormatOptions, ProblemOptions


@dataclass(frozen=True)
class SweepOptions(ProblemOptions, EngineOptions, FormatOptions):
    """the sweep"""

    out: Path = option(
        None,
        lambda given: Path(values.text(given)).expanduser(),
        "DIR",
        "the folder; the same command again runs what it lacks",
    )
    graph: tuple[str, ...] = option(
        ("cycle",),
        values.several(values.text, commas=False),
        "G",
        "a spec or a file; repeat it for more (default: cycle)",
        action="append",
    )
    n: tuple[int, ...] = option(
        (), values.sizes, "LIST", "sizes: 64,256, or 2^4..2^12 for the powers", action="append"
    )
    scheme: tuple[str, ...] = option(
        ("compact",), values.several(values.text), "LIST", f"of {SCHEMES}", action="append"
    )
    delta: tuple[float, ...] = option(
        (), values.several(values.number), "LIST", "targets for undecided", action="append"
    )
    param: Mapping[str, tuple[str, ...]] = option(
        {},
        values.param_lists,
        "NAME=LIST",
        "values such as columns=2,4 or columns=1..6, for the schemes that have it",
        action="append",
    )
    trials: int = option(
        20, values.positive, "N", "at each point (default: 20, or 1 with --sizes-only)"
    )
    seed: int | None = option(
        None, values.whole, "N", "all trials' seeds come from it (default: DIR's, or fresh)"
    )
    sizes_only: bool = switch(
        "decode nothing, at any n, by default without Ray; a size is a lower bound (≥) if too "
        "many would have to play",
        values.truth,
    )
