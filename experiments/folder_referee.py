"""The referee's part alone, played on a folder of messages."""

from dataclasses import replace
from pathlib import Path
from time import perf_counter

from ..protocol.errors import BadInputError
from ..protocol.parameters import Parameters
from .deliver import Wanted, write_outputs
from .files.paths import check_files
from .memory import require_memory
from .message_folder import read_messages_into, read_parameters
from .result import Result, answer_fields, parameter_fields, timings
from .schemes.registry import BUILT_IN_SCHEMES, make_scheme
from .schemes.scheme import Scheme
from .schemes.user_code import scheme_file


def referee_folder(folder: Path, scheme: str | None, output: Wanted, labels: Wanted) -> Result:
    started = perf_counter()
    writes = {"--output": output, "--labels": labels}
    check_files(writes, {"the scheme's file": scheme_file(scheme)}, folder)
    parameters, names = read_parameters(folder)
    played = _scheme_of(parameters, scheme)
    require_memory(played.referee_bytes(0), "use a machine with more memory")
    referee = played.referee()
    read_messages_into(referee, folder)
    read = perf_counter()
    answer = referee.decide(names)
    decided = perf_counter()
    write_outputs(answer, names, output, labels)
    return Result(
        **parameter_fields(parameters),
        **answer_fields(answer),
        wrong_bound=played.wrong_bound,
        message_bytes=referee.message_bytes,
        total_bytes=referee.total_bytes,
        received_bytes=referee.received_bytes,
        engine="local",
        actors=0,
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
