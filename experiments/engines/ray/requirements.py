"""What Ray needs of this machine. This module loads without Ray."""

import sys
import tempfile
from importlib import import_module

from ....protocol.errors import BadInputError, BrokenRunError

# The paths of Ray's sockets start with the folder's, and must fit in 107 bytes.
_LONGEST_TEMPORARY_ROOT = 18

_LOG_BYTES = 1 << 20


def require_ray() -> None:
    try:
        import_module("ray")
    except ImportError as error:
        cause = "is not installed" if error.name == "ray" else f"does not load ({error})"
        raise BadInputError(
            f"Ray {cause}: install it if it exists for this Python and system, "
            "or give run and sweep --engine local, which needs no Ray and no node"
        ) from None


def temporary_root() -> str:
    """Return the folder for Ray's files, once it is known to have room.

    Without room Ray's processes fail in silence, and their start only times out.
    """
    root = "/tmp"
    try:
        usual = tempfile.gettempdir()
        if len(usual.encode()) <= _LONGEST_TEMPORARY_ROOT or sys.platform == "win32":
            root = usual
        # Only a write finds a user's quota too.
        with tempfile.TemporaryFile(dir=root) as probe:
            probe.write(bytes(_LOG_BYTES))
    except OSError as error:
        raise BrokenRunError(
            f"the temporary folder {root} is full or cannot be written ({error.strerror}): make "
            f"room, set TMPDIR to another path of at most {_LONGEST_TEMPORARY_ROOT} bytes, "
            "or use --engine local"
        ) from None
    return root
