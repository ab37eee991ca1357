"""One run, from a graph to its result."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

from ..protocol.errors import BadInputError
from ..protocol.parameters import digest_names
from .deliver import write_outputs
from .engines.blocks import asked_count, ray_bytes
from .engines.local import play_locally
from .engines.outcome import Keep, Outcome
from .files.paths import FilePath, check_files
from .graphs.graph import Graph
from .graphs.load import load_graph, spec_of
from .memory import graph_bytes, require_memory
from .message_folder import saving
from .progress import progress_bar
from .result import Result, answer_fields, parameter_fields, timings
from .schemes.problems import find_problem, note_ignored_weights
from .schemes.registry import make_scheme, read_user_code
from .schemes.scheme import Scheme
from .schemes.user_code import scheme_file
from .settings import Params, make_parameters

_log = logging.getLogger("oneround")


def run(
    graph: Any,
    *,
    problem: str = "connectivity",
    k: int | None = None,
    eps: float | None = None,
    scheme: str = "compact",
    seed: int | None = None,
    delta: float | None = None,
    param: Params = None,
    engine: str = "ray",
    address: str | None = None,
    players: int | str | None = None,
    format: str | None = None,
    header: bool | None = None,
    fields: str | Sequence[str] | None = None,
    n: int | None = None,
    verify: bool = False,
    dry_run: bool = False,
    save: FilePath | None = None,
    output: FilePath | None = None,
    labels: FilePath | None = None,
    progress: bool = False,
) -> Result:
    """Play one round on a path, a spec, a networkx graph, a sparse matrix or an array of edges.

    The keywords are the options of `oneround run`. Refused input raises `BadInputError`, and a
    failed cluster `BrokenRunError`. Notes and warnings go to the logger "oneround".

    >>> result = run("two-cycles:n=100", engine="local", seed=1)
    >>> result.status, result.components, result.connected
    ('ok', 2, False)
    """
    started = perf_counter()
    if engine not in ("ray", "local"):
        raise BadInputError(f"--engine must be ray or local, not {engine!r}")
    if engine == "local" and address is not None:
        raise BadInputError("--address joins a Ray cluster, so it cannot go with --engine local")
    writes = {"--output": output, "--labels": labels}
    check_files(writes, {"the input": graph, "the scheme's file": scheme_file(scheme)}, save)
    if engine == "local" and players is not None:
        _log.warning("--players counts actors, and --engine local has none, so it is ignored")
    if dry_run:
        for option, value in (writes | {"--save": save, "--verify": verify}).items():
            if value:
                _log.warning("--dry-run runs nothing, so %s is ignored", option)

    # A spec is sized before it is built, since building it may be what does not fit.
    spec = spec_of(graph, n)
    loaded = None
    if spec is None or spec.family == "lecture":
        loaded = _load(graph, format=format, header=header, fields=fields, n=n)
        size, edges = loaded.n, len(loaded.edges)
    else:
        size, edges = spec.n, spec.about_edges
    chosen = {"seed": seed, "delta": delta, "scheme": scheme, "param": param}
    parameters = make_parameters(size, problem=problem, k=k, eps=eps, **chosen)
    code = read_user_code(scheme)
    played = make_scheme(parameters, code)
    memory = _memory_needed(played, edges, engine, address, players)
    described = Result(
        **parameter_fields(played.parameters),
        wrong_bound=played.wrong_bound,
        engine=engine,
        names=loaded.names if loaded else None,
    )
    if dry_run:
        length = played.message_bytes
        return replace(
            described,
            edges=edges if loaded else None,
            message_bytes=length,
            total_bytes=None if length is None else length * described.n,
            memory_bytes=memory,
            seconds=timings(perf_counter() - started, None),
        )
    require_memory(memory, _advice(played, engine, players))
    # Only now are the names read through: a short file can declare more than would fit.
    if loaded and loaded.names is not None:
        played = make_scheme(replace(parameters, names_digest=digest_names(loaded.names)), code)
    if loaded and loaded.weights is not None:
        note_ignored_weights(problem, bool((loaded.weights != 1).any()))

    with ExitStack() as stack:
        keep = None
        if save is not None:
            keep = stack.enter_context(saving(Path(save), played.parameters, described.names))
        loaded = loaded or _load(graph, format=format, header=header, fields=fields, n=n)
        read_seconds = perf_counter() - started
        outcome = _play(played, loaded, engine, address, players, keep, progress)
    answer = outcome.answer
    verified = None
    if verify and answer.decided:
        verified = find_problem(played.parameters).check(played.parameters, loaded, answer)
    write_outputs(answer, loaded.names, output, labels)
    total = perf_counter() - started
    return replace(
        described,
        **answer_fields(answer),
        edges=len(loaded.edges),
        message_bytes=outcome.message_bytes,
        total_bytes=outcome.total_bytes,
        received_bytes=outcome.received_bytes,
        actors=outcome.actors,
        nodes=outcome.nodes,
        seconds=timings(total, read_seconds, outcome.sketch_seconds, outcome.decode_seconds),
        verified=verified,
        checked=verify,
    )


def _load(source: Any, **options: Any) -> Graph:
    graph = load_graph(source, **options)
    _log.info("read %s", graph.summary())
    for warning in graph.warnings:
        _log.warning("%s", warning)
    return graph


def _play(
    scheme: Scheme,
    graph: Graph,
    engine: str,
    address: str | None,
    players: int | str | None,
    keep: Keep | None,
    progress: bool,
) -> Outcome:
    with progress_bar(graph.n, "the referee has heard", "players", shown=progress) as bar:

        def show(heard: int) -> None:
            bar.update(heard - bar.n)

        if engine == "local":
            return play_locally(scheme, graph.neighbourhoods(), keep, show)
        from .engines.on_ray import play_on_ray

        return play_on_ray(
            scheme,
            graph.neighbourhoods(),
            players=players,
            address=address,
            keep=keep,
            progress=show,
        )


def _memory_needed(
    scheme: Scheme, edges: int, engine: str, address: str | None, players: int | str | None
) -> int:
    """Estimate this machine's share. On a cluster the engine checks the nodes."""
    n = scheme.parameters.n
    actors = asked_count(players, n)
    needed = graph_bytes(n, edges)
    if address is None:
        needed += scheme.referee_bytes(edges)
        needed += ray_bytes(actors or 2) if engine == "ray" else 0
    return needed


def _advice(scheme: Scheme, engine: str, players: int | str | None) -> str:
    parameters = scheme.parameters
    changes = ["a smaller graph"]
    if engine == "ray" and players is not None:
        changes.insert(0, "fewer --players")
    if parameters.scheme != "compact":
        changes.insert(0, "--scheme compact")
    if parameters.eps is not None:
        changes.append("a larger --eps")
    if parameters.k is not None:
        changes.append("a smaller --k")
    return f"try {', '.join(changes)}, or a machine with more memory"
