"""What keeps a stream's state whole, among threads and after an interrupt."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from ...protocol.errors import BrokenRunError


class Guard:
    """Hold `lock` to use the state, `check` it before reading, and write only in `changing`."""

    def __init__(self) -> None:
        # Take it in a plain `with`: Ctrl-C inside a wrapper written in Python could leave it held.
        self.lock = RLock()
        self._half_changed = False

    def check(self) -> None:
        if self._half_changed:
            raise BrokenRunError(
                "this stream was interrupted in the middle of a change, so its answers could be "
                "wrong: make a new one, or load one that was saved"
            )

    @contextmanager
    def changing(self) -> Iterator[None]:
        """If the block does not reach its end, for whatever reason, every later check fails."""
        self.check()
        self._half_changed = True
        yield
        self._half_changed = False
