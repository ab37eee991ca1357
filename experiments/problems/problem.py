"""What a problem is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...protocol.arrays import Edges
from ...protocol.parameters import Parameters
from ...protocol.sketch import LinearSketch
from ...referee.answer import Answer
from ...referee.decoders import Solver
from ...referee.streaming.insert_only.algorithm import InsertOnly
from ..graphs.graph import Graph
from ..result import Result

Question: TypeAlias = Parameters | Result
"""What was asked: both have n, k, eps, the scheme and its params."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A question about a graph, with up to three ways to answer it."""

    describe: Callable[[Question, Answer], str]
    """Says a decided answer in one line."""
    check: Callable[[Question, Graph, Answer], bool]
    """Compares a decided answer with the whole graph, by oracles alone."""
    tolerance: Callable[[Question, Answer], str | None] = lambda *_: None
    """What `check` holds an approximate answer to, in words. None for an exact answer."""
    true_value: Callable[[Question, Graph], float] | None = None
    """The exact `value`, by oracles alone, where a user's scheme answers with that alone."""
    approximable: bool = False
    """Whether a user's scheme may be off by a factor of --eps in that value."""
    why_undecided: str = "the sketches ran out before they showed every edge that was needed"

    needs: str | None = None
    """The option that must be given: "k", "eps" or "t"."""
    sketch_needs: str | None = None
    """The same, for a problem that --insert-only solves without it."""
    sketch_takes: tuple[str, ...] = ()
    """Further options that may be given, except with --insert-only."""
    least_k: int = 1
    merge_weights: np.ufunc | None = None
    """How the weights of a repeated edge become one, where weights count."""

    sketch: Callable[[Parameters, bool], LinearSketch] | None = None
    """Makes the sketch that each player sends; with True, one whose cells count repeats."""
    from_sketch: Solver | None = None
    from_graph: Callable[[Parameters, Edges], Answer] | None = None
    """Answers for a referee that was sent every edge, but no weight."""
    from_insertions: type[InsertOnly] | None = None
