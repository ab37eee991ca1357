"""Holding back Ctrl-C and SIGTERM. Python lets only the main thread handle them."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager


@contextmanager
def signals_deferred() -> Iterator[None]:
    """Hold both signals back until the end of the block, and then restore their handlers."""
    received: list[int] = []
    try:
        with handled([signal.SIGINT, signal.SIGTERM], lambda number, _: received.append(number)):
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


@contextmanager
def handled(numbers: Iterable[int], handler: Callable[[int, object], object]) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()
    # None stands for a handler from outside Python, which could not be put back.
    ours = [number for number in numbers if in_main and signal.getsignal(number) is not None]
    before = {number: signal.signal(number, handler) for number in ours}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
