"""Ctrl-C and SIGTERM around Ray. Python lets only the main thread handle them."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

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
    with _handled([signal.SIGTERM] if unhandled else [], unwind):
        try:
            yield
        finally:
            # An exit from inside one of Ray's waits comes out with another status.
            if received:
                sys.exit(128 + received[0])


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Hold both signals back until the end, and then restore their handlers.

    Ray aborts the process if it is left half connected, and it changes the handler of SIGTERM.
    """
    received: list[int] = []
    try:
        with _handled([signal.SIGINT, signal.SIGTERM], lambda number, _: received.append(number)):
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


@contextmanager
def _handled(numbers: Iterable[int], handler: Callable[[int, object], object]) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()
    # None stands for a handler from outside Python, which could not be put back.
    ours = [number for number in numbers if in_main and signal.getsignal(number) is not None]
    before = {number: signal.signal(number, handler) for number in ours}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
