"""The errors that a user is meant to read. Each holds one clear message."""


class OneroundError(Exception):
    """Base of the errors below."""


class BadInputError(OneroundError, ValueError):
    """A file, message or option is refused. Commands exit with status 2."""


class BrokenRunError(OneroundError, RuntimeError):
    """The cluster or the disk failed. Commands exit with status 1."""


class UndecidedError(OneroundError):
    """The sketches cannot be read, and there is no result that could say so."""
