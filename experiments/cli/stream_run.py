"""`oneround stream`: from its options to a pass, and from the pass to its files and status."""

import logging
import sys
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from time import perf_counter
from typing import Any

from ...protocol.errors import BadInputError
from ..deliver import write_outputs
from ..files.paths import check_files
from ..graphs.numbering import Numbering
from ..graphs.reading import ReadOptions
from ..memory import graph_bytes, require_memory
from ..progress import progress_bar
from ..schemes.problems import note_ignored_weights
from ..settings import make_parameters, read_params
from ..streams.checkpoint import claimed_checkpoint, open_checkpoint
from ..streams.inputs import StreamInput, open_stream
from ..streams.one_pass import OnePass, Reply, Saving
from ..streams.sketch_summary import SketchSummary
from ..streams.summary import Summary
from .report import counted
from .stream_report import Replies

_log = logging.getLogger("oneround")

_WEIGHTED = ("msf", "sparsifier")
_ONLY_WITHOUT_DELETIONS = ("msf", "vertex-connectivity", "spanner")
_LONGEST_INTERVAL = 10**6


def run_stream(options: Namespace) -> int:
    started = perf_counter()
    _check_options(options)
    _check_files(options)
    weighted = options.insert_only and options.problem in _WEIGHTED
    how = ReadOptions(options.format, options.header, options.fields, options.n, weighted)
    with (
        claimed_checkpoint(options.checkpoint),
        open_stream(options.updates, how, options.vertices) as stream,
    ):
        summary, saving = _prepare(options, stream.numbering)
        ledger = None
        if options.verify:
            from ..streams.ledger import Ledger

            ledger = Ledger(stream.numbering.n, options.simple, history=options.insert_only)
        replies = Replies(stream, summary, options.json)
        one_pass = OnePass(stream, summary, ledger, saving, started)
        last = _play(one_pass, replies, typed=options.updates == "-" and sys.stdin.isatty())
    _log_notes(stream)
    if one_pass.has_weights and not weighted:
        note_ignored_weights(options.problem)
    assert last.result.answer is not None
    write_outputs(last.result.answer, stream.numbering.names, options.output, options.labels)
    replies.tell(last)
    return replies.status


def _play(one_pass: OnePass, replies: Replies, typed: bool) -> Reply:
    with progress_bar(None, "read", "updates", shown=not typed) as bar:

        def tell(reply: Reply) -> None:
            if sys.stderr.isatty():
                bar.clear()
            replies.tell(reply)

        try:
            return one_pass.play(tell, bar.update)
        except KeyboardInterrupt:
            if one_pass.saved_events is not None:
                _log.info(
                    "the checkpoint holds %s updates and queries", f"{one_pass.saved_events:,}"
                )
            raise


def _check_options(options: Namespace) -> None:
    if options.insert_only:
        if options.scheme != "compact" or options.delta is not None:
            raise BadInputError("--insert-only uses no sketch, so it takes no --scheme or --delta")
    elif options.problem in _ONLY_WITHOUT_DELETIONS:
        raise BadInputError(f"--problem {options.problem} needs --insert-only")
    elif options.t is not None:
        raise BadInputError("--t is for --insert-only --problem spanner")
    if options.checkpoint_every is not None:
        if options.checkpoint is None:
            raise BadInputError("--checkpoint-every needs --checkpoint FILE")
        if not 0 < options.checkpoint_every <= _LONGEST_INTERVAL:
            raise BadInputError(
                f"--checkpoint-every must be above 0 and at most {_LONGEST_INTERVAL:,} seconds"
            )


def _check_files(options: Namespace) -> None:
    path = options.checkpoint
    writes = {"--output": options.output, "--labels": options.labels, "--checkpoint": path}
    check_files(writes, {"the input": options.updates, "the vertices": options.vertices})
    if path == "-" or (path is not None and Path(path).exists() and not Path(path).is_file()):
        raise BadInputError(f"--checkpoint must be a plain file, and {path} is not one")


def _prepare(options: Namespace, numbering: Numbering) -> tuple[Summary, Saving | None]:
    """Make the state: a fresh one, or the checkpoint's if there is one."""
    path, interval = options.checkpoint, options.checkpoint_every
    # An empty file is what mktemp leaves.
    if path is None or not Path(path).exists() or not Path(path).stat().st_size:
        return _summary(options, numbering, {}), path and Saving(path, interval, None)
    with open_checkpoint(path) as checkpoint:
        summary = _summary(options, numbering, checkpoint.settings)
        summary.restore(checkpoint)
        if (saved := checkpoint.header["position"]) is None:
            raise BadInputError(f"{path} was saved from Python, so it has no position in a stream")
        reached = saved | {"events": int(saved["events"]), "hash": saved["hash"]}
    return summary, Saving(path, interval, reached)


def _summary(options: Namespace, numbering: Numbering, saved: Mapping[str, Any]) -> Summary:
    """What the options leave to chance, or to defaults that may change, is as it was `saved`."""
    seed = saved.get("seed") if options.seed is None else options.seed
    params = read_params(options.param)
    kind = {"insert_only": options.insert_only, "problem": options.problem, "n": numbering.n}
    if kind.items() <= saved.items() and saved.get("scheme") in (None, options.scheme):
        params = saved["params"] | params
    chosen = {"k": options.k, "eps": options.eps}
    if options.insert_only:
        from ..streams.edge_summary import EdgeSummary
        from ..streams.insert_only import make_algorithm

        require_memory(graph_bytes(numbering.n, numbering.n), "try fewer vertices")
        seed = make_parameters(numbering.n, seed=seed).seed
        algorithm = make_algorithm(
            options.problem, numbering.n, **chosen, t=options.t, seed=seed, params=params
        )
        if options.seed is not None and "seed" not in algorithm.parameters:
            _log.warning("--seed is ignored: this algorithm makes no random choice")
        if options.simple and not options.verify:
            _log.warning("--simple is ignored: with --insert-only, only --verify checks it")
        return EdgeSummary(algorithm, numbering.names)
    chosen |= {"problem": options.problem, "scheme": options.scheme, "delta": options.delta}
    parameters = make_parameters(numbering.n, seed=seed, param=params, **chosen)
    return SketchSummary(parameters, numbering.names, options.simple)


def _log_notes(stream: StreamInput) -> None:
    reading = stream.reading
    notes = f" ({'; '.join(reading.notes)})" if reading.notes else ""
    size = counted(stream.numbering.n, "vertex", "vertices")
    _log.info("read %s: %s%s", reading.format, size, notes)
    for warning in dict.fromkeys([*stream.first_warnings, *reading.warnings]):
        _log.warning("%s", warning)
