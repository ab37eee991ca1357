"""The columns that `--fields SOURCE,TARGET[,WEIGHT][,op=OPERATION]` names."""

from dataclasses import dataclass

from ..names import shown
from ..reading import Reading
from .cells import split
from .numeric import are_whole

_OPERATION = "op="


@dataclass(frozen=True)
class GivenFields:
    """`others` are the weight and the operation, unless `op=` tells which is which."""

    ends: tuple[int, int]
    others: list[int]
    tells_operation: bool
    operation: int | None


def field_names(reading: Reading) -> list[str]:
    """Return the names or numbers of the columns, that of any `op=` last."""
    plain, told = _parsed(reading)
    return plain + [name for name in told if name != "none"]


def given_fields(reading: Reading, names: list[str], widest: int) -> GivenFields | None:
    plain, told = _parsed(reading)
    if not plain:
        return None
    columns = [_column(reading, given, names, widest) for given in field_names(reading)]
    if len(set(columns)) < len(columns):
        raise reading.refusal(None, "--fields names one column twice")
    operation = columns.pop() if len(columns) > len(plain) else None
    return GivenFields((columns[0], columns[1]), columns[2:], bool(told), operation)


def _parsed(reading: Reading) -> tuple[list[str], list[str]]:
    if (fields := reading.options.fields) is None:
        return [], []
    given = split(fields, ",") or [] if isinstance(fields, str) else [str(f) for f in fields]
    plain = [name for name in given if not name.startswith(_OPERATION)]
    told = [name.removeprefix(_OPERATION) for name in given if name not in plain]
    if (
        len(plain) < 2
        or len(told) > 1
        or len(given) > 4
        or len(set(given)) < len(given)
        or not all(given)
    ):
        form = "SOURCE,TARGET[,WEIGHT][,op=OPERATION]"
        raise reading.refusal(None, f"--fields takes different columns as {form}, not {fields!r}")
    return plain, told


def _column(reading: Reading, given: str, names: list[str], widest: int) -> int:
    lowered = [name.strip().lower() for name in names]
    if given in names:
        return names.index(given)
    if given.lower() in lowered:
        return lowered.index(given.lower())
    if given and are_whole([given]) and len(given) < 9 and 1 <= int(given) <= max(widest, 2):
        return int(given) - 1
    known = ", ".join(map(shown, names[:20])) or f"numbered 1 to {widest}, with no header"
    raise reading.refusal(None, f"--fields: no column {shown(given)}; they are {known}")
