"""One stream from its options to its answers: what `oneround stream` does."""

import logging
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from ...protocol.errors import BadInputError
from ..files.answers import write_outputs
from ..files.checkpoint import Checkpoint, claimed_checkpoint, open_checkpoint
from ..files.paths import check_files
from ..graphs.names import counted
from ..graphs.numbering import Numbering
from ..graphs.reading import ReadOptions
from ..machine.progress import progress_bar
from ..options.commands import StreamOptions
from ..problems.registry import INSERT_ONLY, SKETCHED, find_problem, note_ignored_weights
from .edge_state import EdgeState
from .inputs import StreamInput, open_stream
from .ledger import Ledger
from .one_pass import OnePass, Reply, Saving, StreamState
from .sketch_state import SketchState

_log = logging.getLogger("oneround")


def run_stream(updates: str, options: StreamOptions, tell: Callable[[Reply], None]) -> None:
    """Read a file, `-` or a spec. Tell the reply to each query, and the one at the end."""
    started, way = perf_counter(), INSERT_ONLY if options.insert_only else SKETCHED
    problem = find_problem(options.problem, way, k=options.k, t=options.t, eps=options.eps)
    merge_weights = problem.merge_weights if options.insert_only else None
    _check_files(updates, options)
    how = ReadOptions(**options.reading(), weighted=merge_weights is not None)
    with (
        claimed_checkpoint(options.checkpoint),
        open_stream(updates, how, options.vertices) as stream,
    ):
        state, saving = _fresh_or_saved(options, stream.numbering)
        n = stream.numbering.n
        ledger = Ledger(n, options.simple, merge_weights) if options.verify else None
        one_pass = OnePass(stream, state, ledger, saving, started)
        last = _play(one_pass, tell, typed=updates == "-" and sys.stdin.isatty())
    _log_notes(stream)
    if one_pass.has_weights and not how.weighted:
        note_ignored_weights(options.problem)
    assert last.result.answer is not None
    write_outputs(last.result.answer, stream.numbering.names, options.output, options.labels)
    tell(last)


def open_state(
    options: StreamOptions, numbering: Numbering, checkpoint: Checkpoint | None = None
) -> StreamState:
    """Return an empty state, or the checkpoint's.

    What the options leave to chance, or to defaults that may change, is as it was saved.
    """
    saved = checkpoint.settings if checkpoint else {}
    if options.seed is None:
        options = replace(options, seed=saved.get("seed"))
    kind = {"insert_only": options.insert_only, "problem": options.problem, "n": numbering.n}
    if kind.items() <= saved.items() and saved.get("scheme") in (None, options.scheme):
        options = replace(options, param=saved["params"] | options.param)
    make = EdgeState if options.insert_only else SketchState
    state = make(options, numbering.n, numbering.names)
    if checkpoint:
        state.restore(checkpoint)
    return state


def _play(one_pass: OnePass, tell: Callable[[Reply], None], typed: bool) -> Reply:
    with progress_bar(None, "read", "updates", shown=not typed) as bar:

        def tell_clearly(reply: Reply) -> None:
            if sys.stderr.isatty():
                bar.clear()
            tell(reply)

        try:
            return one_pass.play(tell_clearly, bar.update)
        except KeyboardInterrupt:
            if one_pass.saved_events is not None:
                _log.info(
                    "the checkpoint holds %s updates and queries", f"{one_pass.saved_events:,}"
                )
            raise


def _check_files(updates: str, options: StreamOptions) -> None:
    path, reads = options.checkpoint, {"the input": updates, "the vertices": options.vertices}
    check_files(options.outputs() | {"--checkpoint": path}, reads)
    if path == "-" or (path is not None and Path(path).exists() and not Path(path).is_file()):
        raise BadInputError(f"--checkpoint must be a plain file, and {path} is not one")


def _fresh_or_saved(
    options: StreamOptions, numbering: Numbering
) -> tuple[StreamState, Saving | None]:
    path, interval = options.checkpoint, options.checkpoint_every
    # An empty file is what mktemp leaves.
    if path is None or not Path(path).exists() or not Path(path).stat().st_size:
        return open_state(options, numbering), Saving(path, interval, None) if path else None
    with open_checkpoint(path) as checkpoint:
        state = open_state(options, numbering, checkpoint)
    if checkpoint.header.position is None:
        raise BadInputError(f"{path} was saved from Python, so it has no position in a stream")
    return state, Saving(path, interval, checkpoint.header.position)


def _log_notes(stream: StreamInput) -> None:
    reading = stream.reading
    notes = f" ({'; '.join(reading.notes)})" if reading.notes else ""
    size = counted(stream.numbering.n, "vertex", "vertices")
    _log.info("read %s: %s%s", reading.format, size, notes)
    for warning in dict.fromkeys([*stream.first_warnings, *reading.warnings]):
        _log.warning("%s", warning)
