"""A result on standard output: JSON, or a short account."""

import json
from collections.abc import Iterable, Iterator

from ...protocol.parameters import Parameters
from ..memory import available_bytes, format_bytes
from ..result import Result
from ..schemes.accounts import is_exact
from ..schemes.problems import find_problem
from .status import ANSWERED, DISAGREED, UNDECIDED


def report(result: Result, as_json: bool) -> int:
    """Print the result, and return the exit status that goes with it."""
    if as_json:
        print(json.dumps(result.to_json()), flush=True)
    else:
        print(tabulated(_account(result)), flush=True)
    return exit_status(result)


def exit_status(result: Result) -> int:
    if result.verified is False:
        return DISAGREED
    return UNDECIDED if result.status == "undecided" else ANSWERED


def tabulated(account: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{key:<10}{text}" for key, text in account)


def graph_size(result: Result) -> str:
    edges = "" if result.edges is None else f", {counted(result.edges, 'edge', 'edges')}"
    return counted(result.n, "vertex", "vertices") + edges


def chances(result: Result) -> str:
    return f"target for undecided {result.delta:.2g}; wrong at most {result.wrong_bound:.2g}"


def verdict(result: Result) -> str:
    """Say what --verify found. An approximation is held to its bound, not to the exact answer."""
    if result.answer is not None and "t" in result.params and result.problem == "spanner":
        claim = f"a stretch of {2 * int(result.params['t']) - 1}"
    elif result.answer is not None and result.eps and not _is_exact(result):
        compared = "the exact cuts that were compared" if result.value is None else "the exact cut"
        claim = f"1 ± {result.eps:g} of {compared}"
    else:
        return "agrees with the exact answer" if result.verified else "NO: it is wrong"
    return f"within {claim}" if result.verified else f"NO: it is not within {claim}"


def _is_exact(result: Result) -> bool:
    assert result.answer is not None
    return result.scheme != "insert-only" and is_exact(_parameters(result), result.answer)


def _parameters(result: Result) -> Parameters:
    assert result.seed is not None and result.delta is not None and result.scheme is not None
    chosen = result.scheme, result.params, result.problem, result.k, result.eps
    return Parameters(result.n, result.seed, result.delta, *chosen)


def _account(result: Result) -> Iterator[tuple[str, str]]:
    if result.answer is not None:
        yield "answer", _answer(result)
    yield "graph", graph_size(result)
    if result.rounds is not None:
        yield "rounds", f"1 of messages, then {result.rounds} of Borůvka at the referee"
    if result.message_bytes is not None:
        yield "message", _sizes(result, result.message_bytes)
    yield "scheme", f"{result.scheme}, seed {result.seed}"
    if result.wrong_bound:
        yield "chances", chances(result)
    if result.memory_bytes is not None:
        free = format_bytes(available_bytes())
        yield "memory", f"about {format_bytes(result.memory_bytes)} needed, {free} free"
        return
    yield "ran", f"{_place(result)}, in {result.seconds['total']:.2f} s"
    if result.verified is not None:
        yield "verified", verdict(result)


def _answer(result: Result) -> str:
    assert result.answer is not None
    parameters = _parameters(result)
    problem = find_problem(parameters)
    if result.answer.decided:
        return problem.describe(parameters, result.answer)
    return f"undecided: {problem.why_undecided}"


def _sizes(result: Result, length: int) -> str:
    total = "" if result.total_bytes is None else f"; {format_bytes(result.total_bytes)} in all"
    return f"{8 * length:,} bits a player, beside {result.n:,} for its adjacency row{total}"


def _place(result: Result) -> str:
    if result.engine != "ray":
        return "in this process"
    place = f"on Ray, with {counted(result.actors or 0, 'player actor', 'player actors')}"
    if result.nodes and list(result.nodes) != ["127.0.0.1"]:
        spread = ", ".join(f"{count} on {node}" for node, count in result.nodes.items())
        place += f" ({spread}); {result.received_bytes:,} bytes reached the referee"
    return place


def counted(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"
