"""A class from a user's file. It carries its source, since a cluster's nodes lack the file."""

import inspect
import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Literal

from ...protocol.errors import BadInputError

Side = Literal["players", "referee"]


class SchemeError(BadInputError):
    """A user's scheme raised, or returned what it should not."""


@dataclass(frozen=True)
class UserCode:
    path: str
    class_name: str
    source: str

    @classmethod
    def read(cls, reference: str) -> "UserCode":
        """Read FILE.py:CLASS, and run nothing yet."""
        path, _, class_name = reference.rpartition(":")
        if not path or not class_name.isidentifier():
            raise BadInputError(f"{reference}: name the scheme's class too, as FILE.py:CLASS")
        try:
            # Line ends become \n, so that a checkout on Windows has the same digest.
            return cls(path, class_name, decode_source(Path(path).expanduser().read_bytes()))
        except OSError as error:
            raise BadInputError(f"cannot read the scheme's file {path}: {error.strerror}") from None
        except (SyntaxError, ValueError) as error:
            raise BadInputError(f"{path} is not Python source text: {error}") from None

    @cached_property
    def name(self) -> str:
        """CLASS@DIGEST, which follows the file's content and not its path."""
        return f"{self.class_name}@{sha256(self.source.encode()).hexdigest()[:12]}"

    def load(self, side: Side) -> type:
        """Return the class. Each side has its own module, so no global passes between them."""
        return _load(self, side)

    def param_names(self) -> set[str] | None:
        """Return the constructor's own keywords, or None if it takes any."""
        arguments = list(inspect.signature(self.load("players")).parameters.values())
        if any(argument.kind is argument.VAR_KEYWORD for argument in arguments):
            return None
        return {argument.name for argument in arguments[3:]}

    @contextmanager
    def running(self, action: str) -> Iterator[None]:
        """Send what the code prints to standard error, and report what it raises."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except (Exception, SystemExit) as error:
            raise self.error(f"raised in {action}:\n{self._own_traceback(error)}") from None

    def error(self, complaint: str) -> SchemeError:
        return SchemeError(f"the scheme {self.path}:{self.class_name} {complaint}")

    def _own_traceback(self, error: BaseException) -> str:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != self.path:
            frames = frames.tb_next
        linecache.cache[self.path] = (0, None, self.source.splitlines(keepends=True), self.path)
        return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def scheme_file(scheme: str | None) -> Path | None:
    """Return the file of a scheme that is named as FILE.py:CLASS."""
    path = (scheme or "").rpartition(":")[0]
    return Path(path).expanduser() if path else None


@cache
def _load(code: UserCode, side: Side) -> type:
    module = ModuleType(f"oneround_{side}_{code.name.replace('@', '_')}")
    module.__file__ = code.path
    # Dataclasses and pickle look a class's module up by its name.
    sys.modules[module.__name__] = module
    with code.running("its file"):
        exec(compile(code.source, code.path, "exec", dont_inherit=True), vars(module))
    found = vars(module).get(code.class_name)
    if not isinstance(found, type):
        classes = [
            name
            for name, value in vars(module).items()
            if isinstance(value, type) and value.__module__ == module.__name__
        ]
        listed = ", ".join(classes) or "none"
        raise BadInputError(f"{code.path} has no class {code.class_name}; it has: {listed}")
    for method in ("encode", "decode"):
        if not callable(getattr(found, method, None)):
            raise code.error(f"has no method {method}")
    return found
