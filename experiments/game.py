"""The round played one party at a time, through a folder of messages."""

import re
from dataclasses import replace
from pathlib import Path
from time import perf_counter

import numpy as np

from ..protocol.errors import BadInputError
from ..protocol.parameters import Parameters
from .files.answers import write_outputs
from .files.message_folder import read_messages_into, read_parameters, write_message
from .files.paths import check_files
from .machine.memory import require_memory
from .options.commands import SendOptions
from .options.shared import OutputOptions
from .result import Result, make_result, timings
from .schemes.registry import BUILT_IN_SCHEMES, make_scheme
from .schemes.scheme import Scheme
from .schemes.user_code import scheme_file


def send_message(options: SendOptions) -> tuple[bytes, Path]:
    """Play one vertex. Return its message, and the file that it was written to."""
    vertex, n = options.vertex, options.n
    scheme = make_scheme(options.parameters(n))
    if not 0 <= vertex < n:
        raise BadInputError(f"--vertex {vertex} is not among the {n} vertices, which count from 0")
    neighbours = np.array(_neighbours(options.neighbours, vertex, n), np.int32)
    # The cells, the payload and the framed message are held at once.
    require_memory(4 * (scheme.message_bytes or 0), "try a smaller --n or --k, or --scheme compact")
    message = scheme.player().message(vertex, neighbours)
    return message, write_message(Path(options.out), scheme.parameters, vertex, message)


def referee_folder(folder: Path, scheme: str | None, options: OutputOptions) -> Result:
    started = perf_counter()
    check_files(options.outputs(), {"the scheme's file": scheme_file(scheme)}, folder)
    parameters, names = read_parameters(folder)
    played = _scheme_of(parameters, scheme)
    require_memory(played.referee_bytes(0), "use a machine with more memory")
    referee = played.referee()
    read_messages_into(referee, folder)
    read = perf_counter()
    answer = referee.decide(names)
    decided = perf_counter()
    write_outputs(answer, names, options.output, options.labels)
    return make_result(
        vars(parameters),
        answer,
        wrong_bound=played.wrong_bound,
        message_bytes=referee.message_bytes,
        total_bytes=referee.total_bytes,
        received_bytes=referee.received_bytes,
        seconds=timings(perf_counter() - started, read - started, decode=decided - read),
        names=names,
    )


def _scheme_of(stored: Parameters, given: str | None) -> Scheme:
    """Code runs only when the user names it, never because a folder does."""
    if given is None:
        if stored.scheme not in BUILT_IN_SCHEMES:
            raise BadInputError(
                f"the players used their own scheme, {stored.scheme}: "
                "name its file with --scheme FILE.py:CLASS"
            )
        return make_scheme(stored)
    scheme = make_scheme(replace(stored, scheme=given))
    if scheme.parameters.scheme != stored.scheme:
        raise BadInputError(
            f"the players used the scheme {stored.scheme}, not {scheme.parameters.scheme}"
        )
    return scheme


def _neighbours(text: str, vertex: int, n: int) -> list[int]:
    neighbours = set()
    for word in re.findall(r"[^,\s]+", text):
        if not (word.isdecimal() and len(word) < 20 and int(word) < n):
            raise BadInputError(f"--neighbours: {word!r} is not a vertex from 0 to {n - 1}")
        neighbours.add(int(word))
    if vertex in neighbours:
        raise BadInputError(f"--neighbours: vertex {vertex} cannot be its own neighbour")
    return sorted(neighbours)
