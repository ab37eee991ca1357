"""Problems by name: the sketch that each needs, its solver, and the check of its answer."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...protocol.arrays import Cells, Edges
from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters
from ...protocol.problems import sampling
from ...protocol.sketch import LinearSketch
from ...referee.answer import Answer
from ...referee.boruvka import boruvka
from ...referee.problems import bipartite, certificates, recovery, sampled_cuts
from .. import problem_truth
from ..graphs.graph import Graph
from ..truth import spans_components
from . import accounts, problem_sketches
from .problem_sketches import SketchKind

_log = logging.getLogger("oneround")


@dataclass(frozen=True)
class Problem:
    build: Callable[[Parameters, SketchKind, bool], LinearSketch]
    solve: Callable[[Any, Cells], Answer]
    exact: Callable[[Parameters, Edges], Answer]
    """Answers from the whole graph, for a referee that was sent it."""
    check: Callable[[Parameters, Graph, Answer], bool]
    """Compares a decided answer with the exact one, computed centrally."""
    describe: Callable[[Parameters, Answer], str]
    """Says a decided answer in one line."""
    why_undecided: str = "the sketches ran out before they showed every edge that was needed"
    least_k: int | None = None
    """None where the problem takes no k."""
    default_k: Callable[[int, float], int] | None = None
    """k from n and ε. Only an approximation has one, and only an approximation takes ε."""
    proof_k: Callable[[int, float], int] | None = None


PROBLEMS = {
    "connectivity": Problem(
        build=problem_sketches.single,
        solve=lambda sketch, cells: boruvka(sketch, cells).answer(),
        exact=lambda given, edges: Answer.spanned_by(given.n, edges),
        check=lambda _, graph, answer: spans_components(graph, answer),
        describe=accounts.of_connectivity,
    ),
    "bipartite": Problem(
        build=problem_sketches.double_cover,
        solve=bipartite.solve_bipartite,
        exact=lambda given, edges: bipartite.exact_bipartite(given.n, edges),
        check=problem_truth.check_bipartite,
        describe=accounts.of_bipartite,
    ),
    "edge-connectivity": Problem(
        build=problem_sketches.forests,
        solve=certificates.solve_edge_connectivity,
        exact=lambda given, edges: certificates.exact_certificate(given.n, edges, given.k or 1),
        check=problem_truth.check_edge_connectivity,
        describe=accounts.of_edge_connectivity,
        least_k=1,
    ),
    "min-cut": Problem(
        build=partial(problem_sketches.sampled_forests, sampling.min_cut_rates),
        solve=sampled_cuts.solve_min_cut,
        exact=lambda given, edges: sampled_cuts.exact_min_cut(given.n, edges),
        check=problem_truth.check_min_cut,
        describe=accounts.of_min_cut,
        least_k=1,
        default_k=sampling.min_cut_k,
        proof_k=sampling.proof_k,
    ),
    "sparsifier": Problem(
        build=partial(problem_sketches.sampled_forests, sampling.sparsifier_rates),
        solve=sampled_cuts.solve_sparsifier,
        exact=lambda given, edges: sampled_cuts.exact_sparsifier(given.n, edges),
        check=problem_truth.check_sparsifier,
        describe=accounts.of_sparsifier,
        least_k=1,
        default_k=sampling.sparsifier_k,
    ),
    "edges": Problem(
        build=problem_sketches.edge_table,
        solve=recovery.solve_edges,
        exact=lambda given, edges: recovery.exact_edges(given.n, edges, given.k or 0),
        check=problem_truth.check_edges,
        describe=accounts.of_edges,
        why_undecided="the graph has more than --k edges, unless the table failed (chance ≤ δ)",
        least_k=0,
    ),
}


def find_problem(parameters: Parameters) -> Problem:
    """Return the problem. Refuse a --k or --eps that it lacks or cannot use."""
    name, k = parameters.problem, parameters.k
    if name not in PROBLEMS:
        raise BadInputError(f"unknown problem {name!r}; choose from {', '.join(PROBLEMS)}")
    problem = PROBLEMS[name]
    if problem.default_k is None and parameters.eps is not None:
        raise _unused(name, "--eps", lambda other: other.default_k is not None)
    if problem.default_k is not None and parameters.eps is None:
        raise BadInputError(f"--problem {name} needs --eps E, its relative error, such as 0.5")
    if problem.least_k is None:
        if k is not None:
            raise _unused(name, "--k", lambda other: other.least_k is not None)
    elif k is None:
        if problem.default_k is None:
            raise BadInputError(f"--problem {name} needs --k K")
    elif k < problem.least_k:
        raise BadInputError(f"--problem {name} needs --k of at least {problem.least_k}, not {k}")
    return problem


def note_ignored_weights(problem: str, unequal: bool = True) -> None:
    """Warn where the weights could have changed the answer, and only note them elsewhere."""
    matter = problem not in ("connectivity", "bipartite") and unequal
    level = logging.WARNING if matter else logging.INFO
    _log.log(level, "the edges have weights, which this problem ignores")


def resolve_k(parameters: Parameters) -> Parameters:
    """Fill in an approximation's k: as given, the proof's for `--param k=proof`, or calibrated."""
    problem, params = find_problem(parameters), dict(parameters.params)
    rule = problem.default_k
    if "k" in params and problem.least_k is not None:
        if problem.proof_k is None:
            raise BadInputError(f"--problem {parameters.problem} takes k as --k K, not as --param")
        if params.pop("k") != "proof":
            raise BadInputError("--param k takes only the word proof; give a number as --k K")
        if parameters.k is not None:
            raise BadInputError("give either --k or --param k=proof, not both")
        rule = problem.proof_k
    if rule is None or parameters.eps is None or parameters.k is not None:
        return parameters
    return replace(parameters, k=rule(parameters.n, parameters.eps), params=params)


def _unused(name: str, option: str, takes_it: Callable[[Problem], bool]) -> BadInputError:
    users = ", ".join(other for other, problem in PROBLEMS.items() if takes_it(problem))
    return BadInputError(f"--problem {name} takes no {option}; these do: {users}")
