"""A whole check, from its options to its verdict."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np
from scipy.special import bdtrc

from ...protocol.errors import BadInputError
from ...protocol.randomness import derive_seed
from ..engines.tasks import map_unordered
from ..files.answers import write_edges
from ..files.paths import check_files
from ..graphs.graph import Graph
from ..options.check import CheckOptions
from ..schemes.registry import read_user_code
from ..schemes.user_code import scheme_file
from .cases import Case, cases_for_locality, cases_of_pass
from .judging import Judge, Judged, Overdue, time_limit
from .locality import find_leak
from .shrinking import Shrinker

# A scheme fails when a rate of δ would give so many failures with less than this chance.
_DOUBT = 1e-7

_MOST_PASSES = 12
_MOST_REPLAYS = 300
_SEEDS_WHILE_SHRINKING = 6


@dataclass
class Verdict:
    """`wrong` also counts the trials in which the scheme raised. `failure` is the smallest."""

    scheme: str
    seed: int
    delta: float
    trials: int = 0
    wrong: int = 0
    undecided: int = 0
    largest_n: int = 0
    leak: str | None = None
    failure: Judged | None = None
    evidence: str = ""

    @property
    def passed(self) -> bool:
        return self.leak is None and self.failure is None

    def to_json(self) -> dict[str, Any]:
        counterexample = None
        if self.failure:
            graph, seed = self.failure.case.graph, self.failure.case.seed
            counterexample = {"n": graph.n, "edges": graph.edges.tolist(), "seed": seed}
            if graph.weights is not None:
                counterexample["weights"] = graph.weights.tolist()
        counts = {
            key: getattr(self, key)
            for key in ("scheme", "seed", "delta", "trials", "wrong", "undecided")
        }
        return {
            "passed": self.passed,
            **counts,
            "local": self.leak is None,
            "counterexample": counterexample,
        }


def check(options: CheckOptions) -> Verdict:
    check_files({"--output": options.output}, {"the scheme's file": scheme_file(options.scheme)})
    with ExitStack() as stack:
        search = _Search(options)
        if options.engine == "ray":
            from ..engines.ray.session import ray_session

            stack.enter_context(ray_session(None))
        verdict = search.run()
    if options.output is not None and verdict.failure:
        _write_graph(options.output, verdict.failure.case.graph)
    return verdict


class _Search:
    def __init__(self, options: CheckOptions) -> None:
        self._options, self._judge = options, Judge(options, read_user_code(options.scheme))
        seed = secrets.randbits(32) if options.seed is None else options.seed
        # This refuses bad options. Its δ is the largest, since a default only shrinks with n.
        scheme = self._judge.scheme(16, seed)
        self._weighted = getattr(scheme, "needs_weights", options.problem == "msf")
        self._verdict = Verdict(scheme.parameters.scheme, seed, scheme.parameters.delta)

    def run(self) -> Verdict:
        verdict, seconds = self._verdict, self._options.seconds
        self._test_locality(monotonic() + seconds / 2)
        if (failure := self._find_failure(monotonic() + seconds)) and failure.outcome != "overdue":
            steady = all(self._replay(failure.case, f"again {turn}").failed for turn in range(4))
            more_seeds = 0 if steady else _SEEDS_WHILE_SHRINKING
            failure = Shrinker(self._judge, failure, more_seeds, seconds / 2).shrink()
        verdict.failure = failure
        return verdict

    def _test_locality(self, deadline: float) -> None:
        for case in cases_for_locality(self._verdict.seed, self._weighted):
            # The trials will meet an error too, and say more about it.
            with suppress(BadInputError, Overdue), time_limit():
                if leak := find_leak(self._judge, case):
                    self._verdict.leak = f"on {case.label}, {leak}"
            if self._verdict.leak or monotonic() > deadline:
                return

    def _find_failure(self, deadline: float) -> Judged | None:
        """The first pass is always played whole."""
        verdict, failures, played = self._verdict, list[Judged](), 0
        for number in range(1 if verdict.leak else _MOST_PASSES):
            results = map_unordered(self._judge, self._cases(number), engine=self._options.engine)
            with closing(results):
                for judged in results:
                    self._count(judged)
                    played += 1
                    if judged.failed:
                        failures.append(judged)
                        if self._is_above_delta(len(failures), played, "over all graphs"):
                            return min(failures, key=lambda each: each.case.graph.n)
                        if judged.outcome == "overdue" or self._fails_often(judged.case):
                            return judged
                    if number and monotonic() > deadline:
                        return None
        return None

    def _cases(self, number: int) -> Iterator[Case]:
        options = self._options
        for case in cases_of_pass(number, self._verdict.seed, self._weighted):
            # To recover more than k edges is not asked.
            if options.problem != "edges" or len(case.graph.edges) <= (options.k or 0):
                yield case

    def _fails_often(self, case: Case) -> bool:
        """δ is promised for every graph, so this one is played again, with fresh seeds."""
        failed, deadline = 0, monotonic() + self._options.seconds / 4
        for turn in range(1, _MOST_REPLAYS + 1):
            judged = self._replay(case, f"replay {turn}")
            self._count(judged)
            failed += judged.failed
            if self._is_above_delta(failed, turn, f"on {case.label}"):
                return True
            if failed < turn and monotonic() > deadline:
                break
        return False

    def _replay(self, case: Case, label: str) -> Judged:
        return self._judge(replace(case, seed=derive_seed(case.seed, label)))

    def _is_above_delta(self, failed: int, trials: int, where: str) -> bool:
        verdict = self._verdict
        if bdtrc(failed - 1, trials, verdict.delta) >= _DOUBT:
            return False
        verdict.evidence = f"{failed:,} of {trials:,} trials failed {where}"
        return True

    def _count(self, judged: Judged) -> None:
        verdict = self._verdict
        verdict.trials += 1
        verdict.undecided += judged.outcome == "undecided"
        verdict.wrong += judged.outcome not in ("correct", "undecided")
        verdict.largest_n = max(verdict.largest_n, judged.case.graph.n)


def _write_graph(path: str, graph: Graph) -> None:
    """A loop names a vertex that has no edge, and adds none."""
    lonely = np.setdiff1d(np.arange(graph.n), graph.edges)
    weights = None if graph.weights is None else np.r_[graph.weights, np.ones(len(lonely))]
    write_edges(path, np.vstack([graph.edges, np.column_stack([lonely, lonely])]), weights, None)
