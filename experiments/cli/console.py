"""Standard input, output and error, in whatever state the command was handed them."""

import io
import os
import sys
from typing import Any


def prepare_standard_files() -> None:
    """See to it that nothing but a broken standard output can cost the user the answer."""
    for descriptor, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            # It was closed. The next file to be opened would get its number, and its output.
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", closefd=False))
    if sys.stderr is sys.__stderr__ and not sys.stderr.isatty():
        notes = _BestEffortFile(sys.stderr.fileno(), "w", closefd=False)
        sys.stderr = io.TextIOWrapper(
            notes, sys.stderr.encoding, "backslashreplace", write_through=True
        )
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console that lacks δ or a vertex's letters should still get the answer.
        sys.stdout.reconfigure(errors="backslashreplace")


class _BestEffortFile(io.FileIO):
    """Drops what cannot be written, as to a full disk or to a pipe whose reader has left."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)
