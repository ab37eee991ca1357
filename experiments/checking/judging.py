"""One trial of the scheme under test."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ...protocol.errors import BadInputError
from ..engines.local import play_locally
from ..options.check import CheckOptions
from ..schemes.bound import BoundScheme
from ..schemes.registry import make_scheme
from ..schemes.user_code import UserCode
from .cases import Case

TRIAL_SECONDS = 30
"""A scheme that takes longer on one of these small graphs is taken to hang."""


class Overdue(BaseException):
    """The scheme's own `except Exception` must not swallow it."""


@dataclass(frozen=True)
class Judged:
    """`outcome` is correct, undecided, wrong, error or overdue. An error has its `cause`."""

    case: Case
    outcome: str
    cause: str = ""

    @property
    def failed(self) -> bool:
        return self.outcome != "correct"


@dataclass(frozen=True)
class Judge:
    options: CheckOptions
    code: UserCode | None

    def scheme(self, n: int, seed: int) -> BoundScheme:
        parameters = replace(self.options, seed=seed).parameters(n)
        return make_scheme(parameters, self.code, self.options.max_exchanges)

    def __call__(self, case: Case) -> Judged:
        try:
            with time_limit():
                scheme = self.scheme(case.graph.n, case.seed)
                answer = play_locally(
                    scheme, case.graph.neighbourhoods(scheme.reads_weights)
                ).answer
                if not answer.decided:
                    return Judged(case, "undecided")
                return Judged(case, "correct" if scheme.check(case.graph, answer) else "wrong")
        except BadInputError as error:
            return Judged(case, "error", str(error))
        except Overdue:
            return Judged(case, "overdue", f"one trial took more than {TRIAL_SECONDS} s")


@contextmanager
def time_limit() -> Iterator[None]:
    """Raise `Overdue` in code that hangs. Windows, and any thread but the main one, cannot."""

    def ring(*_: object) -> None:
        raise Overdue

    if not hasattr(signal, "SIGALRM") or threading.current_thread() != threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGALRM, ring)
    signal.alarm(TRIAL_SECONDS)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, before)
