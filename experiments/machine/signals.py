"""The signals that end a command."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ...protocol.signals import handled

# Windows has no SIGHUP.
END_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
STOP_SIGNALS = [signal.SIGINT, *END_SIGNALS]


@contextmanager
def sigterm_unwinds() -> Iterator[None]:
    """Let SIGTERM clean up as Ctrl-C does, unless the caller handles it."""
    received: list[int] = []

    def unwind(number: int, _frame: object) -> None:
        received.append(number)
        sys.exit(128 + number)

    unhandled = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    with handled([signal.SIGTERM] if unhandled else [], unwind):
        try:
            yield
        finally:
            # An exit from inside one of Ray's waits comes out with another status.
            if received:
                sys.exit(128 + received[0])
