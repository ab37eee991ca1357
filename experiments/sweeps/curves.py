"""Points joined into curves, and what the curves of bits against n say."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from ...protocol.sketches import SKETCHES
from ..schemes.registry import BUILT_IN_SCHEMES
from .record import Point, SweepRecord, params_text
from .summary import OF_ONE_LENGTH, PointSummary

Trait: TypeAlias = Literal["scheme", "params", "delta", "graph", "n", "problem"]

_BASELINES = BUILT_IN_SCHEMES.keys() - SKETCHES.keys()


@dataclass(frozen=True)
class Curve:
    """Summaries that agree in `traits`, whose values are text for a legend."""

    traits: Mapping[Trait, str]
    rows: Sequence[PointSummary]

    @property
    def sizes(self) -> list[int]:
        return [row.point.n for row in self.rows]

    @property
    def bits(self) -> list[int]:
        return [row.message_bits for row in self.rows]

    @property
    def lower_bounds(self) -> list[bool]:
        return [row.lower_bound for row in self.rows]

    @property
    def scheme(self) -> str:
        return self.rows[0].point.scheme

    @property
    def is_baseline(self) -> bool:
        return self.scheme in _BASELINES


@dataclass(frozen=True)
class Crossing:
    """From `first_below` on, every measured message is shorter than the row's.

    `n` is where the two straight lines between `last_above` and there meet, on log axes.
    """

    last_above: int
    first_below: int
    n: float
    bits: float


def join(record: SweepRecord, rows: Sequence[PointSummary], by: Sequence[Trait]) -> list[Curve]:
    """Make a curve, in the order of n, of the rows that agree in these traits."""
    versions = Counter(name.partition("@")[0] for name in record.settings["scheme"])
    groups: dict[tuple[str, ...], list[PointSummary]] = {}
    for row in rows:
        traits = _traits(row.point, bool(record.settings["delta"]), versions)
        groups.setdefault(tuple(traits[name] for name in by), []).append(row)
    problem: dict[Trait, str] = {"problem": _problem(record)}
    return [
        Curve(dict(zip(by, key, strict=True)) | problem, sorted(group, key=lambda row: row.point.n))
        for key, group in groups.items()
    ]


def size_curves(record: SweepRecord, rows: Sequence[PointSummary]) -> list[Curve]:
    """Make the curves of bits against n. A scheme has one for each graph only if that matters."""
    curves: list[Curve] = []
    for whole in join(record, rows, ("scheme", "params", "delta")):
        parts = join(record, whole.rows, ("scheme", "params", "delta", "graph"))
        alike = len({(*part.sizes, *part.bits, *part.lower_bounds) for part in parts}) == 1
        if whole.scheme in OF_ONE_LENGTH or (alike and len(parts) > 1):
            by_size = {row.point.n: row for row in whole.rows}
            any_graph: dict[Trait, str] = {"graph": ""}
            curves.append(Curve({**whole.traits, **any_graph}, list(by_size.values())))
        else:
            curves += parts
    return curves


def failure_curves(record: SweepRecord, rows: Sequence[PointSummary]) -> list[Curve]:
    """Make curves along each scheme's parameter that has the most values; else along δ, or n."""
    along: dict[str, str | None] = {}
    for whole in join(record, rows, ("scheme",)):
        values = {name: record.settings["param"][name] for name in whole.rows[0].point.params}
        along[whole.scheme] = max(
            (name for name in values if len(values[name]) > 1),
            key=lambda name: len(values[name]),
            default=None,
        )
    by: list[Trait] = ["scheme", "params", "delta", "graph", "n"]
    if not any(along.values()):
        by.remove("delta" if len(record.settings["delta"]) > 1 else "n")
    return join(record, [_without(row, along[row.point.scheme]) for row in rows], by)


def name_curves(curves: Sequence[Curve]) -> tuple[list[str], str]:
    """Return for each curve what tells it from the others, and what they all share."""
    shared: dict[Trait, str] = {
        trait: text
        for trait, text in curves[0].traits.items()
        if len(curves) > 1 and all(curve.traits[trait] == text for curve in curves)
    }
    labels = [_words({k: v for k, v in c.traits.items() if k not in shared}) for c in curves]
    return [label or "defaults" for label in labels], _words(shared)


def exponent_of_log(curve: Curve) -> float | None:
    """Fit bits = c·(log n)^e by least squares on the logarithms, and return e."""
    sizes, bits = np.array(curve.sizes), np.array(curve.bits)
    fitted = sizes >= 4
    if curve.is_baseline or fitted.sum() < 3:
        return None
    return float(np.polyfit(np.log(np.log(sizes[fitted])), np.log(bits[fitted]), 1)[0])


def row_bits(curves: Sequence[Curve]) -> dict[int, int]:
    """Return the measured row's bits by n. Where it was not swept, its bare n bits stand in."""
    for curve in curves:
        if curve.scheme == "row":
            return dict(zip(curve.sizes, curve.bits, strict=True))
    return {n: n for curve in curves for n in sorted(curve.sizes)}


def crossing(curve: Curve, row: Mapping[int, int]) -> Crossing | None:
    """Find where the curve falls below the row for good, if that is within its range."""
    pairs = [(n, bits) for n, bits in zip(curve.sizes, curve.bits, strict=True) if row.get(n)]
    above = [place for place, (n, bits) in enumerate(pairs) if bits >= row[n]]
    if curve.is_baseline or not above or above[-1] == len(pairs) - 1:
        return None
    (low, low_bits), (high, high_bits) = pairs[above[-1] : above[-1] + 2]
    before, after = np.log(low_bits / row[low]), np.log(high_bits / row[high])
    share = float(before / (before - after))
    return Crossing(
        low, high, low * (high / low) ** share, low_bits * (high_bits / low_bits) ** share
    )


def findings(curves: Sequence[Curve]) -> list[str]:
    """Say, for each sketch, how its messages grow and where they beat the row."""
    row = row_bits(curves)
    rival = "the row" if any(curve.scheme == "row" for curve in curves) else "a bare row of n bits"
    lines: list[str] = []
    for curve in curves:
        name, span = _words(curve.traits), f"n = {curve.sizes[0]:,} to {curve.sizes[-1]:,}"
        if any(curve.lower_bounds):
            name += ", if its lower bounds are tight"
        if (exponent := exponent_of_log(curve)) is not None:
            lines.append(f"{name}: bits grow as (log n)^{exponent:.2f}, fitted over {span}")
        if found := crossing(curve, row):
            lines.append(
                f"{name}: shorter than {rival} from n ≈ {rounded(found.n)} "
                f"(interpolated between {found.last_above:,} and {found.first_below:,})"
            )
    return lines


def rounded(n: float) -> str:
    """
    >>> rounded(7349.2), rounded(12.4)
    ('7,300', '12')
    """
    return f"{float(f'{n:.2g}'):,.0f}"


def _without(row: PointSummary, param: str | None) -> PointSummary:
    params = {name: value for name, value in row.point.params.items() if name != param}
    return replace(row, point=replace(row.point, params=params))


def _problem(record: SweepRecord) -> str:
    problem, k, eps = record.settings["problem"], record.settings["k"], record.settings["eps"]
    words = [f"for {problem}", "" if k is None else f"k={k}", "" if eps is None else f"ε={eps:g}"]
    return "" if problem == "connectivity" else " ".join(filter(None, words))


def _traits(point: Point, deltas_given: bool, versions: Counter[str]) -> dict[Trait, str]:
    short = point.scheme.partition("@")[0]
    uses_delta = deltas_given and point.scheme not in _BASELINES
    return {
        "scheme": short if versions[short] == 1 else point.scheme,
        "params": params_text(point.params).replace(";", " "),
        "delta": f"δ={point.delta:g}" if uses_delta else "",
        "graph": f"on {point.graph}",
        "n": f"at n={point.n}",
    }


def _words(traits: Mapping[Trait, str]) -> str:
    return " ".join(filter(None, traits.values()))
