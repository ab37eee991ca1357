"""One run, from a graph to its result."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

from ..protocol.parameters import digest_names
from .engines.local import play_locally
from .engines.outcome import Keep, Outcome
from .engines.ray.blocks import asked_count, ray_bytes
from .files.answers import write_outputs
from .files.message_folder import saving
from .files.paths import FilePath, check_files
from .graphs.graph import Graph
from .graphs.load import load_graph, spec_of
from .machine.memory import graph_bytes, require_memory
from .machine.progress import progress_bar
from .options import read_options
from .options.commands import RunOptions
from .options.values import Params
from .problems.registry import note_ignored_weights, problem_of
from .result import Result, make_result, timings
from .schemes.registry import make_scheme, read_user_code
from .schemes.scheme import Scheme
from .schemes.user_code import scheme_file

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
    options, started = read_options(RunOptions, locals()), perf_counter()
    reads = {"the input": graph, "the scheme's file": scheme_file(options.scheme)}
    check_files(options.outputs(), reads, options.save)
    _warn_of_ignored(options)

    # A spec is sized before it is built, since building it may be what does not fit.
    spec = spec_of(graph, options.n)
    loaded = None
    if spec is None or spec.family == "lecture":
        loaded = _load(graph, options)
        size, edges = loaded.n, len(loaded.edges)
    else:
        size, edges = spec.n, spec.about_edges
    names = loaded.names if loaded else None
    parameters, code = options.parameters(size), read_user_code(options.scheme)
    played = make_scheme(parameters, code)
    memory = _memory_needed(played, edges, options)
    known = {"wrong_bound": played.wrong_bound, "engine": options.engine, "names": names}
    if options.dry_run:
        length = played.message_bytes
        return make_result(
            vars(played.parameters),
            **known,
            edges=edges if loaded else None,
            message_bytes=length,
            total_bytes=None if length is None else length * size,
            actors=None,
            memory_bytes=memory,
            seconds=timings(perf_counter() - started, None),
        )
    require_memory(memory, _advice(played, options))
    # Only now are the names read through: a short file can declare more than would fit.
    if names is not None:
        played = make_scheme(replace(parameters, names_digest=digest_names(names)), code)
    if loaded and loaded.weights is not None:
        note_ignored_weights(options.problem, bool((loaded.weights != 1).any()))

    save = options.save
    with nullcontext() if save is None else saving(Path(save), played.parameters, names) as keep:
        loaded = loaded or _load(graph, options)
        read_seconds = perf_counter() - started
        outcome = _play(played, loaded, options, keep, progress)
    answer, verified = outcome.answer, None
    if options.verify and answer.decided:
        verified = problem_of(played.parameters).check(played.parameters, loaded, answer)
    write_outputs(answer, names, options.output, options.labels)
    total = perf_counter() - started
    return make_result(
        vars(played.parameters),
        answer,
        **known,
        edges=len(loaded.edges),
        message_bytes=outcome.message_bytes,
        total_bytes=outcome.total_bytes,
        received_bytes=outcome.received_bytes,
        actors=outcome.actors,
        nodes=outcome.nodes,
        seconds=timings(total, read_seconds, outcome.sketch_seconds, outcome.decode_seconds),
        verified=verified,
        checked=options.verify,
    )


def _warn_of_ignored(options: RunOptions) -> None:
    if options.engine == "local" and options.players is not None:
        _log.warning("--players counts actors, and --engine local has none, so it is ignored")
    after_a_run = options.outputs() | {"--save": options.save, "--verify": options.verify}
    for option, value in after_a_run.items():
        if value and options.dry_run:
            _log.warning("--dry-run runs nothing, so %s is ignored", option)


def _load(source: Any, options: RunOptions) -> Graph:
    graph = load_graph(source, **options.reading())
    _log.info("read %s", graph.summary())
    for warning in graph.warnings:
        _log.warning("%s", warning)
    return graph


def _play(
    scheme: Scheme, graph: Graph, options: RunOptions, keep: Keep | None, progress: bool
) -> Outcome:
    with progress_bar(graph.n, "the referee has heard", "players", shown=progress) as bar:

        def show(heard: int) -> None:
            bar.update(heard - bar.n)

        if options.engine == "local":
            return play_locally(scheme, graph.neighbourhoods(), keep, show)
        from .engines.ray.play import play_on_ray

        return play_on_ray(
            scheme,
            graph.neighbourhoods(),
            players=options.players,
            address=options.address,
            keep=keep,
            progress=show,
        )


def _memory_needed(scheme: Scheme, edges: int, options: RunOptions) -> int:
    """Estimate this machine's share. On a cluster the engine checks the nodes."""
    n = scheme.parameters.n
    actors = asked_count(options.players, n)
    needed = graph_bytes(n, edges)
    if options.address is None:
        needed += scheme.referee_bytes(edges)
        needed += ray_bytes(actors or 2) if options.engine == "ray" else 0
    return needed


def _advice(scheme: Scheme, options: RunOptions) -> str:
    parameters = scheme.parameters
    changes = ["a smaller graph"]
    if options.engine == "ray" and options.players is not None:
        changes.insert(0, "fewer --players")
    if parameters.scheme != "compact":
        changes.insert(0, "--scheme compact")
    if parameters.eps is not None:
        changes.append("a larger --eps")
    if parameters.k is not None:
        changes.append("a smaller --k")
    return f"try {', '.join(changes)}, or a machine with more memory"
