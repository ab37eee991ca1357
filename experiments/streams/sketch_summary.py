"""A problem's sketches as the state of a stream."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from io import BytesIO
from typing import TYPE_CHECKING, Any

import numpy as np

from ...protocol.errors import BadInputError
from ...protocol.parameters import Parameters, digest_names
from ...referee.answer import Answer
from ...referee.boruvka import AbsentEdgeError
from ...referee.partition import Partition
from ...referee.streaming.dynamic import DynamicSketch, NegativeDegreeError
from ..graphs.names import shown
from ..memory import require_memory
from ..result import Result, answer_fields, parameter_fields
from ..schemes.problems import find_problem
from ..schemes.sketching import SKETCHES, SketchScheme
from .checkpoint import Checkpoint, FilePath, write_checkpoint
from .events import RefusedUpdateError, Updates

if TYPE_CHECKING:
    from .ledger import Ledger

_log = logging.getLogger("oneround")

# A degree, and the labels, union-find and samples of a decoding.
_BYTES_PER_VERTEX = 200


class SketchSummary:
    """With `simple` the cells hold no count, so no edge may be present twice."""

    def __init__(self, parameters: Parameters, names: Sequence[str] | None, simple: bool) -> None:
        if parameters.scheme not in SKETCHES:
            raise BadInputError(
                f"a stream needs a linear sketch, {' or '.join(SKETCHES)}, "
                f"and --scheme {parameters.scheme} is not one"
            )
        scheme = SketchScheme(parameters, counted=not simple)
        _warn_of_unused(parameters, scheme.parameters)
        self._names, self._simple = names, simple
        self._sketch = sketch = scheme.sketch
        self._problem = find_problem(scheme.parameters)
        advice = "try fewer vertices, or a smaller problem" if simple else "--simple needs less"
        require_memory(sketch.stream_rows * (8 * sketch.words + _BYTES_PER_VERTEX), advice)
        # Only now are the names read through: a short file can declare more than would fit.
        self._parameters = replace(scheme.parameters, names_digest=digest_names(names))
        self.state = DynamicSketch(sketch, scheme.solve)
        self.settings = {"insert_only": False, "simple": simple, **asdict(self._parameters)}
        self.described = Result(
            **parameter_fields(self._parameters),
            wrong_bound=scheme.wrong_bound,
            message_bytes=scheme.message_bytes,
            total_bytes=(scheme.message_bytes or 0) * sketch.stream_rows,
            engine="local",
            actors=0,
            names=names,
        )
        self._answer_fields: dict[str, Any] = {}

    def take(self, updates: Updates) -> None:
        row = self.state.update(updates.edges, updates.signs)
        if row is not None:
            raise RefusedUpdateError(row, "is deleted, but it is absent")

    def settle(self) -> None:
        self.state.flush()

    def result(self) -> Result:
        answer = self._answer()
        if self._answer_fields.get("answer") is not answer:
            self._answer_fields = answer_fields(answer)
        edges = self.state.insertions - self.state.deletions if self._simple else None
        if self._parameters.problem == "edges" and answer.edges is not None:
            edges = len(answer.edges)
        return replace(self.described, **self._answer_fields, edges=edges)

    def ask(self, u: int, v: int) -> Result:
        result = self.result()
        return replace(result, connected=_joins(self._answer(), u, v))

    def describe(self, result: Result) -> str:
        assert result.answer is not None
        if result.answer.decided:
            return self._problem.describe(self._parameters, result.answer)
        doubt = "; or an edge is present twice, which --simple rules out" if self._simple else ""
        return f"undecided: {self._problem.why_undecided}{doubt}"

    def agrees(self, result: Result, ledger: "Ledger") -> bool:
        assert result.answer is not None
        return self._problem.check(self._parameters, ledger.graph(), result.answer)

    def save(self, path: FilePath | BytesIO, position: Mapping[str, Any] | None) -> None:
        header = {
            "settings": self.settings,
            "position": position,
            "insertions": self.state.insertions,
            "deletions": self.state.deletions,
            "names": None if self._names is None else list(self._names),
        }
        write_checkpoint(path, header, {"degrees": self.state.degrees}, self.state.payloads())

    def restore(self, checkpoint: Checkpoint) -> None:
        checkpoint.require(self.settings)
        row_bytes = self._sketch.payload_bytes
        if checkpoint.sketch_bytes() != row_bytes * self._sketch.stream_rows:
            raise ValueError("its sketches have the wrong length")
        self.state.restore(
            checkpoint.sketches(row_bytes * self.state.block_rows),
            checkpoint.array("degrees"),
            int(checkpoint.header["insertions"]),
            int(checkpoint.header["deletions"]),
        )

    def _answer(self) -> Answer:
        try:
            return self.state.answer()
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
