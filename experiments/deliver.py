"""The files that `--output` and `--labels` ask for."""

import logging
from collections.abc import Sequence
from typing import TypeAlias

from ..referee.answer import Answer
from .files.paths import FilePath
from .outputs import write_edges, write_labels

_log = logging.getLogger("oneround")

Wanted: TypeAlias = FilePath | None


def write_outputs(
    answer: Answer, names: Sequence[str] | None, output: Wanted, labels: Wanted
) -> None:
    cause = "this answer has none" if answer.decided else "the answer is undecided"
    if output is not None:
        if answer.edges is None:
            _log.warning("no edges were written to %s: %s", output, cause)
        else:
            write_edges(output, answer.edges, answer.weights, names)
    if labels is not None:
        if answer.labels is None:
            _log.warning("no components were written to %s: %s", labels, cause)
        else:
            write_labels(labels, answer.labels, names)
