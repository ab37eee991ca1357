"""The one way in which kernels are compiled: once for an installation, and then kept on disk."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock

from .kernel_cache import cache_for


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` at its first call, and keep the machine code on disk."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if compiled is not function:  # With NUMBA_DISABLE_JIT nothing is compiled.
        compiled._cache = cache_for(function)
        _guard_compilation(compiled, compiled._cache.locked)
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small step of other kernels into them, so that their loops can be vectorised."""
    compiled: Any = numba.njit(forceinline=True, error_model="numpy")(function)
    if compiled is not function:
        _guard_compilation(compiled, nullcontext)
    return compiled


def _guard_compilation(compiled: Any, locked: Callable[[], AbstractContextManager[None]]) -> None:
    load_or_compile = compiled.compile

    def compile_guarded(signature: Any) -> Any:
        # numba's own lock comes first, as it does when one kernel calls another.
        with global_compiler_lock, locked(), _signals_deferred():
            return load_or_compile(signature)

    compiled.compile = compile_guarded


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Run Python's handlers of Ctrl-C and SIGTERM only at the end.

    LLVM calls back into Python, and an exception that is raised there is dropped.
    """
    received: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if in_main and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
