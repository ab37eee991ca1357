"""A decided answer in one line of plain words."""

from collections.abc import Callable

from ...protocol.parameters import Parameters
from ...protocol.problems.sampling import min_cut_k, sparsifier_k
from ...referee.answer import Answer

MISSES_IN_100 = 2
"""The most that benchmarks/calibration.py found at the default k, on any graph that it tries."""


def is_exact(parameters: Parameters, answer: Answer) -> bool:
    """Is the answer exact, rather than within 1 ± ε? Only a sampled one has weights."""
    whole_graph = parameters.scheme in ("row", "neighbours") or (parameters.k or 0) >= parameters.n
    return parameters.eps is None or answer.weights is None or whole_graph


def of_connectivity(_: Parameters, answer: Answer) -> str:
    if answer.components == 1:
        return "connected"
    return f"not connected: {answer.components:,} components"


def of_bipartite(_: Parameters, answer: Answer) -> str:
    return "bipartite" if answer.value else "not bipartite: it has an odd cycle"


def of_edge_connectivity(parameters: Parameters, answer: Answer) -> str:
    bound = "at least" if answer.value == parameters.k else "exactly"
    return f"edge connectivity {bound} {answer.value:,}, by a certificate of {_edges(answer)}"


def of_min_cut(parameters: Parameters, answer: Answer) -> str:
    if answer.weights is None:
        return f"minimum cut exactly {answer.value:,}"
    return f"minimum cut about {answer.value:,}: {_promise(parameters, 'it is', min_cut_k)}"


def of_sparsifier(parameters: Parameters, answer: Answer) -> str:
    if is_exact(parameters, answer):
        return f"sparsifier of {_edges(answer)}: the whole graph, so every cut is exact"
    return f"sparsifier of {_edges(answer)}: {_promise(parameters, 'cuts are', sparsifier_k)}"


def of_edges(_: Parameters, answer: Answer) -> str:
    return f"recovered the whole graph: {_edges(answer)}"


def _edges(answer: Answer) -> str:
    count = 0 if answer.edges is None else len(answer.edges)
    return f"{count:,} edge{'' if count == 1 else 's'}"


def _promise(parameters: Parameters, subject: str, default_k: Callable[[int, float], int]) -> str:
    k, eps = parameters.k or 0, parameters.eps or 1
    calibrated = default_k(parameters.n, eps)
    if k < calibrated:
        return (
            f"k = {k:,} is below the {calibrated:,} calibrated for a factor of 1 ± {eps:g}, "
            "so the error may well be larger"
        )
    return (
        f"{subject} within a factor of 1 ± {eps:g} (k = {k:,}), "
        f"which missed in at most {MISSES_IN_100} of 100 measured runs"
    )
