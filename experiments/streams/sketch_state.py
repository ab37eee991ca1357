"""A problem's sketches as the state of a stream."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from io import BytesIO
from typing import Any

import numpy as np

from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters, digest_names
from ...protocol.sketches import SKETCHES
from ...referee.answer import Answer
from ...referee.boruvka import AbsentEdgeError
from ...referee.partition import Partition
from ...referee.streaming.dynamic import DynamicSketch, NegativeDegreeError
from ..files.checkpoint import Checkpoint, write_checkpoint
from ..files.paths import FilePath
from ..graphs.names import shown
from ..machine.memory import require_memory
from ..options.commands import StreamOptions
from ..problems.registry import SKETCHED, find_problem
from ..result import Result, make_result
from ..schemes.sketching import SketchScheme
from .events import RefusedUpdateError, Updates

_log = logging.getLogger("oneround")

# A degree, and the labels, union-find and samples of a decoding.
_BYTES_PER_VERTEX = 200


class SketchState:
    """The sketches of all vertices. With `simple` no edge may be present twice."""

    def __init__(self, options: StreamOptions, n: int, names: Sequence[str] | None) -> None:
        parameters, simple = options.parameters(n), options.simple
        find_problem(options.problem, SKETCHED, k=options.k, t=options.t, eps=options.eps)
        if parameters.scheme not in SKETCHES:
            raise BadInputError(
                f"a stream needs a linear sketch, {' or '.join(SKETCHES)}, "
                f"and --scheme {parameters.scheme} is not one"
            )
        scheme = SketchScheme(parameters, counted=not simple)
        _warn_of_unused(parameters, scheme.parameters)
        self._names, self._simple = names, simple
        self._sketch = sketch = scheme.sketch
        advice = "try fewer vertices, or a smaller problem" if simple else "--simple needs less"
        require_memory(sketch.stream_rows * (8 * sketch.words + _BYTES_PER_VERTEX), advice)
        # Only now are the names read through: a short file can declare more than would fit.
        self._parameters = replace(scheme.parameters, names_digest=digest_names(names))
        self.sketches = DynamicSketch(sketch, scheme.solve)
        self.settings = {"insert_only": False, "simple": simple, **asdict(self._parameters)}
        self._known = {
            "wrong_bound": scheme.wrong_bound,
            "message_bytes": scheme.message_bytes,
            "total_bytes": (scheme.message_bytes or 0) * sketch.stream_rows,
            "names": names,
        }
        self._latest: Result | None = None

    def take(self, updates: Updates) -> None:
        row = self.sketches.update(updates.edges, updates.signs)
        if row is not None:
            raise RefusedUpdateError(row, "is deleted, but it is absent")

    def settle(self) -> None:
        self.sketches.flush()

    def result(self) -> Result:
        answer = self._answer()
        if self._latest is None or self._latest.answer is not answer:
            self._latest = make_result(self.settings, answer, **self._known)
        edges = self.sketches.insertions - self.sketches.deletions if self._simple else None
        if self._parameters.problem == "edges" and answer.edges is not None:
            edges = len(answer.edges)
        return replace(self._latest, edges=edges)

    def ask(self, u: int, v: int) -> Result:
        """Return a result whose `connected` is about this pair."""
        result = self.result()
        return replace(result, connected=_joins(self._answer(), u, v))

    def save(self, path: FilePath | BytesIO, position: Mapping[str, Any] | None) -> None:
        header = {
            "settings": self.settings,
            "position": position,
            "insertions": self.sketches.insertions,
            "deletions": self.sketches.deletions,
            "names": None if self._names is None else list(self._names),
        }
        write_checkpoint(path, header, {"degrees": self.sketches.degrees}, self.sketches.payloads())

    def restore(self, checkpoint: Checkpoint) -> None:
        checkpoint.require(self.settings)
        row_bytes = self._sketch.payload_bytes
        if checkpoint.sketch_bytes() != row_bytes * self._sketch.stream_rows:
            raise ValueError("its sketches have the wrong length")
        self.sketches.restore(
            checkpoint.sketches(row_bytes * self.sketches.block_rows),
            checkpoint.array("degrees"),
            checkpoint.header.insertions,
            checkpoint.header.deletions,
        )

    def _answer(self) -> Answer:
        try:
            return self.sketches.answer()
        except AbsentEdgeError as error:
            u, v = map(self._shown, error.edge)
            fault = f"the edge from {u} to {v} was deleted more often than it was inserted"
        except NegativeDegreeError as error:
            fault = f"more edges were deleted at {self._shown(error.vertex)} than were inserted"
        raise AbsentDeletionError(f"an absent edge was deleted: {fault}")

    def _shown(self, vertex: int) -> str:
        return shown(str(vertex) if self._names is None else self._names[vertex])


class AbsentDeletionError(BadInputError):
    """The sketches show that an absent edge was deleted, but not when."""


def _warn_of_unused(given: Parameters, used: Parameters) -> None:
    rescue = given.params.get("rescue", "0")
    if used.params.get("rescue") == "0" and rescue not in ("0", "no", "false"):
        _log.warning("--param rescue=%s is ignored: rescue needs --simple", rescue)
    if given.problem == "edges" and given.scheme != "compact":
        _log.warning("--scheme %s is ignored: --problem edges has its own sketch", given.scheme)


def _joins(answer: Answer, u: int, v: int) -> bool | None:
    if answer.labels is not None:
        return bool(answer.labels[u] == answer.labels[v])
    if answer.edges is None:
        return None
    # A few edges among very many vertices come without labels, to keep the space small.
    named, ends = np.unique(np.append(answer.edges, [u, v]), return_inverse=True)
    parts = Partition(len(named))
    parts.merge(ends[:-2].reshape(-1, 2).astype(np.int32))
    return parts.connected(int(ends[-2]), int(ends[-1]))
