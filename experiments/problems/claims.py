"""The answers of a user's scheme: a bare value, or edges, where a built-in scheme gives both."""

import operator
import reprlib
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...referee.answer import Answer
from ..graphs.graph import Graph, merged_weights, simple_edges
from . import words
from .problem import Problem, Question
from .registry import PROBLEMS, SKETCHED, find_problem, problem_named

OWN = "own"
"""The problem of a scheme that has a check of its own."""

_ROUNDING = 1e-9


class ClaimError(Exception):
    def __init__(self, claim: object, expected: str) -> None:
        super().__init__(expected)
        self.claim = claim


def problem_claimed(parameters: Parameters) -> Problem:
    """Return the problem as a user's scheme answers it. Without --eps it must be exact."""
    name, k, eps = parameters.problem, parameters.k, parameters.eps
    if name == OWN:
        if k is not None or eps is not None:
            raise BadInputError("a scheme with a check of its own takes --param, not --k or --eps")
        return Problem(describe=_value, check=lambda *_: False)
    way = SKETCHED
    if name in PROBLEMS and (problem := problem_named(name)).true_value:
        way = PROBLEMS[name][0]
        if problem.approximable:
            return _by_value(name)
    problem = find_problem(name, way, k=k, eps=eps)
    return _by_value(name) if problem.true_value else _by_edges(name)


def answer_claimed(parameters: Parameters, claim: Any) -> Answer:
    if parameters.problem == OWN:
        return Answer(decided=True, value=claim)
    problem, n = problem_named(parameters.problem), parameters.n
    if problem.true_value:
        value = claim.item() if isinstance(claim, np.generic) else claim
        if not isinstance(value, Real) or not np.isfinite(float(value)):
            raise ClaimError(
                claim, f"the answer to {parameters.problem} is a number, or true or false"
            )
        return Answer(decided=True, value=value)
    if not isinstance(claim, Iterable):
        raise ClaimError(claim, "the answer is a list of edges, or None")
    rows = np.array([_edge(n, each, problem.merge_weights is not None) for each in claim]).reshape(
        -1, 3
    )
    pairs = rows[:, :2].astype(np.int32)
    assert problem.from_graph
    if parameters.problem == "connectivity":
        return problem.from_graph(parameters, pairs)
    edges = simple_edges(*pairs.T)
    answer = problem.from_graph(parameters, edges)
    if problem.merge_weights is None:
        return answer
    return replace(answer, weights=merged_weights(edges, pairs, rows[:, 2], problem.merge_weights))


def _edge(n: int, claim: Any, weighted: bool) -> tuple[int, int, float]:
    try:
        u, v, *weight = claim
        u, v = operator.index(u), operator.index(v)
        if 0 <= u < n and 0 <= v < n and len(weight) <= weighted:
            return u, v, float(weight[0]) if weight else 1.0
    except (TypeError, ValueError):
        pass
    raise ClaimError(
        claim, f"an edge is a pair of whole numbers from 0 to {n - 1}{', and a weight' * weighted}"
    )


def _value(_: Question, answer: Answer) -> str:
    return " ".join(reprlib.repr(answer.value).split())


@cache
def _by_value(name: str) -> Problem:
    true_value = problem_named(name).true_value
    assert true_value

    def check(asked: Question, graph: Graph, answer: Answer) -> bool:
        truth = true_value(asked, graph)
        return abs(answer.value - truth) <= ((asked.eps or 0) + _ROUNDING) * abs(truth)

    return Problem(
        describe=lambda asked, answer: f"{name}: {_value(asked, answer)}",
        check=check,
        tolerance=lambda asked, _: f"1 ± {asked.eps:g} of the exact value" if asked.eps else None,
    )


@cache
def _by_edges(name: str) -> Problem:
    """Our own descriptions of an approximation tell of our own sketches."""
    problem = problem_named(name)
    if problem.needs != "eps":
        return problem
    return replace(problem, describe=lambda _, answer: f"{name} of {words.edges_kept(answer)}")
