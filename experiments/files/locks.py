"""Keeping a second command away from a file or folder that one is writing."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from hashlib import sha256
from pathlib import Path

from filelock import FileLock, Timeout

from ...protocol.errors import BadInputError
from .paths import FilePath


@contextmanager
def claimed(lock_file: Path, refusal: str) -> Iterator[None]:
    """Hold the lock during the block, or refuse at once. It ends with its process, too."""
    lock = FileLock(lock_file)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise BadInputError(refusal) from None
    try:
        yield
    finally:
        # filelock notices a file that was removed while it waited, and takes a new one.
        with suppress(OSError):
            lock_file.unlink()
        lock.release()


def claimed_file(path: FilePath, refusal: str) -> AbstractContextManager[None]:
    """Claim a file by a lock beside it, since each save puts a new file in its place."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        return nullcontext()
    name = sha256(os.fsencode(target.name.lower())).hexdigest()[:16]
    return claimed(target.with_name(f".oneround-{name}.lock"), refusal)


@contextmanager
def claimed_folder(folder: Path, lock_name: str, refusal: str) -> Iterator[None]:
    """Make the folder and claim it. One that was made here and stays empty is removed again."""
    made = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with claimed(folder / lock_name, refusal):
            yield
    finally:
        if made:
            with suppress(OSError):
                folder.rmdir()
