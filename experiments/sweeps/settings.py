"""What a sweep is asked to do, from keywords, the command line or a TOML file."""

import logging
import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ...protocol.errors import BadInputError
from ...protocol.limits import MAX_VERTICES
from ..graphs.specs import is_spec

_log = logging.getLogger("oneround")

Value = TypeVar("Value")

DEFAULT_TRIALS = 20
ENGINES = ("ray", "local")


@dataclass(frozen=True)
class Settings:
    """The fields are named as the options are. Without a `seed`, the folder's or a fresh one."""

    graph: tuple[str, ...] = ("cycle",)
    n: tuple[int, ...] = ()
    scheme: tuple[str, ...] = ("compact",)
    delta: tuple[float, ...] = ()
    param: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    problem: str = "connectivity"
    k: int | None = None
    eps: float | None = None
    trials: int = DEFAULT_TRIALS
    seed: int | None = None
    sizes_only: bool = False
    format: str | None = None
    header: bool | None = None
    fields: str | None = None
    engine: str = "ray"
    address: str | None = None
    out: Path = Path()


def read_settings(file: str | os.PathLike[str] | None, options: Mapping[str, Any]) -> Settings:
    """Check the file's settings, and the options that override them. None means not given."""
    values = {} if file is None else _read_file(Path(file))
    given = _checked(options)
    if "param" in values and "param" in given:
        given["param"] = values["param"] | given["param"]
    values |= given
    if "out" not in values:
        raise BadInputError("say where the results go, with --out DIR")
    if values.get("sizes_only"):
        # A few messages are built sooner than Ray starts.
        values = {"trials": 1, "engine": "ray" if "address" in values else "local"} | values
    if values.get("engine") == "local" and "address" in values:
        raise BadInputError("--address joins a Ray cluster, and --engine local uses none")
    return Settings(**values)


def parse_sizes(given: Any) -> tuple[int, ...]:
    """Read values of n. A range doubles from its start, up to its end.

    >>> parse_sizes("100, 2^4..2^6")
    (16, 32, 64, 100)
    """
    sizes: set[int] = set()
    for item in _items(given):
        start, dots, end = item.partition("..")
        low = _size(start)
        high = _size(end) if dots else low
        if low > high:
            raise ValueError(f"a range that rises, not {item}")
        sizes.update(low << power for power in range((high // low).bit_length()))
    return tuple(sorted(sizes))


def _read_file(path: Path) -> dict[str, Any]:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        values = _checked({key.replace("-", "_"): value for key, value in table.items()})
    except OSError as error:
        raise BadInputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise BadInputError(f"{path}: {error}") from None

    def is_graph_file(text: str) -> bool:
        if not is_spec(text):
            return True
        beside = (
            text != "lecture"
            and os.access(path.parent / text, os.R_OK)
            and (path.parent / text).is_file()
        )
        # In the working folder, reading the graph gives this warning.
        if beside and path.parent != Path():
            _log.warning("%s: %s is a file beside it and a spec too; the file is read", path, text)
        return beside

    # A path in the file starts from the file's folder, so that the two can move together.
    for key, is_path in (("graph", is_graph_file), ("scheme", lambda s: ":" in s)):
        if key in values:
            values[key] = tuple(
                str(path.parent / Path(text).expanduser()) if is_path(text) else text
                for text in values[key]
            )
    if "out" in values:
        values["out"] = path.parent / values["out"]
    return values


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in options.items():
        name = _ALIASES.get(key, key)
        if name not in _READERS:
            raise BadInputError(f"a sweep has no setting {key!r}; it has: {', '.join(_READERS)}")
        if value is not None:
            try:
                values[name] = _READERS[name](value)
            except ValueError as error:
                raise BadInputError(f"--{name.replace('_', '-')} takes {error}") from None
    return values


def _text(value: Any) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    # A row of the results is one line, which is how a torn one is told from a whole one.
    if not isinstance(text, str) or not text.strip() or re.search(r"[\x00-\x1f]", text):
        raise ValueError(f"text on one line, not {value!r}")
    return text


def _listed(given: Any) -> list[Any]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not listed or isinstance(given, Mapping):
        raise ValueError(f"one value or a list of them, not {given!r}")
    return listed


def _items(given: Any) -> list[str]:
    """Return the values in a list, each of which may hold several between commas."""
    items = [part.strip() for value in _listed(given) for part in str(value).split(",")]
    if not all(items):
        raise ValueError(f"values between commas, none of them empty, not {given!r}")
    return [_text(item) for item in items]


def _distinct(values: Iterable[Value]) -> tuple[Value, ...]:
    return tuple(dict.fromkeys(values))


def _size(text: str) -> int:
    written = re.fullmatch(r"\s*(\d{1,12})(?:\^(\d\d?))?\s*", text)
    size = int(written[1]) ** int(written[2] or 1) if written else 0
    if not 1 <= size <= MAX_VERTICES:
        raise ValueError(
            f"whole numbers from 1 to {MAX_VERTICES}, as in 64,256 or 2^4..2^12, not {text!r}"
        )
    return size


def _whole(value: Any) -> int:
    if not re.fullmatch(r"-?\d{1,100}", str(value)):
        raise ValueError(f"a whole number, not {value!r}")
    return int(value)


def _trials(value: Any) -> int:
    if _whole(value) < 1:
        raise ValueError(f"a number of at least 1, not {value!r}")
    return int(value)


def _number(value: Any) -> float:
    try:
        return float(str(value))
    except ValueError:
        raise ValueError(f"a number, not {value!r}") from None


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"true or false, not {value!r}")
    return value


def _engine(value: Any) -> str:
    if value not in ENGINES:
        raise ValueError(f"{' or '.join(ENGINES)}, not {value!r}")
    return value


def _params(given: Any) -> dict[str, tuple[str, ...]]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        pairs = [_text(item).partition("=")[::2] for item in _listed(given)]
    params: dict[str, tuple[str, ...]] = {}
    for key, values in pairs:
        name = _text(key).strip()
        if isinstance(values, str) and not values:
            raise ValueError(f"NAME=VALUE or NAME=VALUE,VALUE, not {name!r} alone")
        listed = [value for item in _items(values) for value in _counted_out(item)]
        params[name] = _distinct([*params.get(name, ()), *listed])
    return params


def _counted_out(item: str) -> list[str]:
    span = re.fullmatch(r"(\d{1,4})\.\.(\d{1,4})", item)
    if span and int(span[1]) <= int(span[2]):
        return [str(value) for value in range(int(span[1]), int(span[2]) + 1)]
    return [item]


_ALIASES = {"graphs": "graph", "schemes": "scheme", "params": "param"}
_READERS: dict[str, Callable[[Any], Any]] = {
    "graph": lambda given: _distinct(map(_text, _listed(given))),
    "n": parse_sizes,
    "scheme": lambda given: _distinct(_items([_text(item) for item in _listed(given)])),
    "delta": lambda given: _distinct(map(_number, _items(given))),
    "param": _params,
    "problem": _text,
    "k": _whole,
    "eps": _number,
    "trials": _trials,
    "seed": _whole,
    "sizes_only": _flag,
    "format": _text,
    "header": _flag,
    "fields": _text,
    "engine": _engine,
    "address": _text,
    "out": lambda given: Path(_text(given)).expanduser(),
}
