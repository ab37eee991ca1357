"""From settings to the points of a sweep, each with all that a worker needs to run it."""

import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import Any

from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters, default_delta
from ...protocol.randomness import derive_seed
from ...protocol.sketches import SKETCHES
from ..graphs.build import build_graph
from ..graphs.graph import Graph
from ..graphs.load import load_graph, spec_of
from ..graphs.reading import ReadOptions
from ..graphs.several_files import find_files, read_together
from ..graphs.specs import Formula, Spec, is_spec, parse_spec
from ..machine.memory import graph_bytes
from ..options.sweep import SweepOptions
from ..schemes.bound import BoundScheme
from ..schemes.registry import make_scheme, read_user_code
from ..schemes.user_code import UserCode
from .record import Point, params_text

_log = logging.getLogger("oneround")

_TINY_N = 4
_MOST_EDGES_KEPT = 1 << 23

# Framing a payload holds a few copies of it at once.
_COPIES_OF_A_MESSAGE = 4


@dataclass(frozen=True)
class Job:
    """A point that can run. `parameters` lack only each trial's seed."""

    index: int
    point: Point
    source: Spec | Graph
    parameters: Parameters
    code: UserCode | None
    memory_bytes: int

    def scheme(self, seed: int) -> BoundScheme:
        return make_scheme(replace(self.parameters, seed=seed), self.code)

    def seeds(self, sweep_seed: int, trials: Sequence[int]) -> list[int]:
        """A trial's seed follows from what it is, and not from its place in the sweep."""
        point = self.point
        graph = point.graph_digest or point.graph
        identity = json.dumps(
            [graph, point.n, point.scheme, point.delta, params_text(point.params)]
        )
        return [derive_seed(sweep_seed, f"trial {trial} of {identity}") for trial in trials]


@dataclass(frozen=True)
class _Subject:
    """A graph at one size, or the reason why its family has none."""

    label: str
    n: int
    source: Spec | Graph | BadInputError
    digest: str | None = None


@dataclass(frozen=True)
class _Variant:
    """A scheme with one value for each of its parameters."""

    scheme: str
    code: UserCode | None
    params: Mapping[str, str]

    @property
    def name(self) -> str:
        return self.code.name if self.code else self.scheme

    def parameters(self, settings: SweepOptions, n: int, delta: float) -> Parameters:
        problem, k, eps = settings.problem, settings.k, settings.eps
        return Parameters(n, 0, delta, self.scheme, self.params, problem, k, eps)

    def build_tiny(self, settings: SweepOptions) -> BoundScheme:
        """Build the scheme where no message is too long, to learn or check its parameters."""
        return make_scheme(self.parameters(settings, _TINY_N, default_delta(_TINY_N)), self.code)


def plan(settings: SweepOptions) -> tuple[list[Point], list[Job]]:
    """Return every point, and a job for each that can run.

    A graph or a scheme that fails at some sizes is skipped there. One that fails at every size
    is a mistake in the settings, and is refused.
    """
    variants = list(_variants(settings))
    if settings.delta and not any(each.code or each.scheme in SKETCHES for each in variants):
        _log.warning("--delta is ignored: none of these schemes is ever undecided")
    points: list[Point] = []
    jobs: list[Job] = []
    for subject in _subjects(settings):
        n, source = subject.n, subject.source
        for variant, delta in product(variants, settings.delta or [default_delta(n)]):
            point = Point(subject.label, n, variant.name, delta, variant.params, subject.digest)
            parameters = variant.parameters(settings, n, delta)
            try:
                if isinstance(source, BadInputError):
                    raise source
                scheme = make_scheme(parameters, variant.code)
            except BadInputError as error:
                points.append(replace(point, skipped=str(error)))
                continue
            point = replace(point, all_params=_all_params(scheme), wrong_bound=scheme.wrong_bound)
            memory = _memory_bytes(source, scheme, settings.sizes_only)
            jobs.append(Job(len(points), point, source, parameters, variant.code, memory))
            points.append(point)
    working = {(job.point.scheme, params_text(job.point.params)) for job in jobs}
    for variant in variants:
        if (variant.name, params_text(variant.params)) not in working:
            # This raises for a bad value, and passes if the messages were only too long.
            variant.build_tiny(settings)
    return points, jobs


def formula_of(source: Spec | Graph, parameters: Parameters) -> Formula | None:
    """Return the recipe from which each trial makes its rows, if the graph is too large to keep."""
    if isinstance(source, Graph) or parameters.problem != "connectivity":
        return None
    return source.formula() if source.about_edges > _MOST_EDGES_KEPT else None


def _all_params(scheme: BoundScheme) -> dict[str, str]:
    k = scheme.parameters.k
    return dict(scheme.parameters.params) | ({} if k is None else {"k": str(k)})


def _memory_bytes(source: Spec | Graph, scheme: BoundScheme, sizes_only: bool) -> int:
    if sizes_only:
        return _COPIES_OF_A_MESSAGE * (scheme.message_bytes or 0)
    edges = source.about_edges if isinstance(source, Spec) else len(source.edges)
    held = 0 if formula_of(source, scheme.parameters) else edges
    return graph_bytes(source.n, held) + scheme.referee_bytes(edges)


def _variants(settings: SweepOptions) -> Iterator[_Variant]:
    """Cross each scheme with the values of those parameters that it has."""
    plain = [_Variant(scheme, read_user_code(scheme), {}) for scheme in settings.scheme]
    known: set[str] = set()
    for variant in {variant.name: variant for variant in plain}.values():
        if variant.code:
            names = variant.code.param_names()
        else:
            names = set(_all_params(variant.build_tiny(settings))) if settings.param else None
        names = set(settings.param) if names is None else names
        known |= names
        swept = sorted(names & settings.param.keys())
        for values in product(*(settings.param[name] for name in swept)):
            yield replace(variant, params=dict(zip(swept, values, strict=True)))
    if unknown := settings.param.keys() - known:
        raise BadInputError(
            f"none of these schemes has a parameter {min(unknown)!r}; they have: "
            f"{', '.join(sorted(known)) or 'none'}"
        )


def _subjects(settings: SweepOptions) -> Iterator[_Subject]:
    files = [text for text in settings.graph if _is_file(text)]
    file_names = [Path(text).name for text in files]
    _warn_of_unused(settings, files)
    for text in settings.graph:
        if text not in files:
            yield from _sizes_of(text, settings.n)
            continue
        how: dict[str, Any] = {
            "format": settings.format,
            "header": settings.header,
            "fields": settings.fields,
        }
        several = find_files(text)
        graph = (
            build_graph(read_together(several, ReadOptions(**how)))
            if several
            else load_graph(text, **how)
        )
        for warning in graph.warnings:
            _log.warning("%s: %s", text, warning)
        if graph.weights is not None:
            _log.warning("%s: the edges have weights, which a sweep ignores", text)
        digest = sha256(f"{graph.n} ".encode() + graph.edges.astype("<i4").tobytes()).hexdigest()
        name = Path(text).name
        label = name if file_names.count(name) == 1 and not is_spec(name) else text
        yield _Subject(label, graph.n, replace(graph, names=None, weights=None), digest)


def _is_file(text: str) -> bool:
    """Decide as `run` does, where a file wins over a spec of the same name."""
    try:
        return spec_of(text) is None
    except BadInputError:
        return False


def _warn_of_unused(settings: SweepOptions, files: Sequence[str]) -> None:
    for option in ("format", "header", "fields"):
        if getattr(settings, option) is not None and not files:
            _log.warning("--%s is ignored: it is for graph files, and this sweep has none", option)
    specs = [text for text in settings.graph if text not in files and text != "lecture"]
    if settings.n and all(re.search(r"[:,]\s*n\s*=", text) for text in specs):
        _log.warning("--n is ignored: every graph is a file, or has an n of its own")


def _sizes_of(text: str, sizes: Sequence[int]) -> list[_Subject]:
    """Return the spec at each size, or once if it has an n of its own."""
    subjects: dict[int, _Subject] = {}
    for n in sizes or [None]:
        try:
            spec = parse_spec(text, n)
            subjects[spec.n] = _Subject(text, spec.n, spec)
        except BadInputError as error:
            if n is None:
                hint = ", or give the sizes with --n" if "needs n=" in str(error) else ""
                raise BadInputError(f"{error}{hint}") from None
            subjects[n] = _Subject(text, n, error)
    errors = [each.source for each in subjects.values() if isinstance(each.source, BadInputError)]
    if len(errors) == len(subjects):
        raise errors[-1]
    return list(subjects.values())
