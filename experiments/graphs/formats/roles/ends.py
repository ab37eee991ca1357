"""Find the two ends where no header calls them source and target."""

import re
from functools import partial
from itertools import takewhile
from operator import not_

from ...names import is_number, shown
from ..columns import cannot_be_ends, is_time_or_kind, names_a_node_table
from ..numeric import are_whole
from ..operations import UNITS, operation_word
from ..weights import is_weight
from .sample import TableSample

_ARROW = re.compile(r"<?-+>?")


def ends_by_header(table: TableSample, free: list[int]) -> tuple[int, int]:
    roles = table.roles
    free = [at for at in free if at < len(roles.names)]
    index = list(takewhile(partial(_is_index, table), free))
    free = free[len(index) :]
    plain = [at for at in free if not is_time_or_kind(roles.name(at))]
    if roles.operation is not None and len(plain) > 2 and table.counts_rows(plain[0]):
        plain = plain[1:]
    if len(plain) > 1 and (roles.operation is not None or table.shared(*plain[:2])):
        free = plain + [at for at in free if at not in plain] if plain[:2] != free[:2] else free
    names = [roles.name(at) for at in free]
    if len(free) > 1 and _is_node_table(table, free[0], free[1]):
        raise table.refusal(
            f"the header {shown(', '.join(roles.names))} is that of a table of nodes; give the "
            "table of edges, or choose two columns of vertices with --fields SOURCE,TARGET"
        )
    described = len(free) > 2 and any(is_time_or_kind(name) for name in names[:2] if name[1:])
    if len(free) < 2 or described or cannot_be_ends(names, (0, 1)):
        raise table.refusal(
            f"the header {shown(', '.join(roles.names))} does not name a source and a target; "
            "choose two columns with --fields SOURCE,TARGET"
        )
    if len(free if roles.operation is None else plain) > 3:
        warn_of_guess(table, (free[0], free[1]))
    return free[0], free[1]


def _is_index(table: TableSample, at: int) -> bool:
    name = table.roles.name(at)
    counted = name == "index" and len(table.roles.names) > 2 and table.counts_rows(at)
    return counted or not name or name.startswith("Unnamed: 0")


def _is_node_table(table: TableSample, first: int, second: int) -> bool:
    keys = table.values(first)
    names = table.roles.name(first), table.roles.name(second)
    unique = len(set(keys)) == len(keys) and table.roles.operation is None
    return unique and names_a_node_table(
        *names, unrelated=len(keys) > 2 and not table.shared(first, second)
    )


def ends_by_values(table: TableSample, free: list[int]) -> tuple[int, int]:
    roles = table.roles
    if roles.names:
        free = free[not roles.names[0] :]
    elif start := min((len(list(takewhile(not_, row.cells))) for row in table.rows), default=0):
        free = [at for at in free if at >= start]
        table.reading.warn(
            None, f"the first column is empty, so edges start in column {free[0] + 1}"
        )
    first, second, third = [*free, free[-1] + 1, free[-1] + 2][:3]
    if third >= table.width or not table.values(third):
        return first, second
    if roles.operation is not None:
        for pair in ((first, second), (second, third), (first, third)):
            if (follow := table.follow(roles.operation, pair)) and all(follow):
                return pair
    signs = set(map(operation_word, table.values(first)))
    if "-1" in signs and signs <= UNITS.keys():
        # Whether these delete is weighed with the other operations.
        return first, second
    if all(map(_ARROW.fullmatch, table.values(second, keep_missing=True))):
        return first, third
    if rival := _rival_ends(table, first, second, third):
        return _settle(table, *rival, usual=(first, second))
    return first, second


def _rival_ends(
    table: TableSample, first: int, second: int, third: int
) -> tuple[tuple[int, int], str] | None:
    """Return two other columns that may be the ends, and what that makes of the one left out."""
    text = [not any(map(is_weight, table.values(at))) for at in (first, second, third)]
    whole = [are_whole(table.values(at)) for at in (first, second, third)]
    if all(text[1:]) or all(whole[1:]):
        if table.counts_rows(first):
            return (second, third), "a row number"
        if table.is_time(first) and _is_far_from_time(table, second):
            return (second, third), "a time"
    if table.shared(first, second):
        return None
    counts = [len(set(table.values(at))) for at in (first, second, third)]
    if all(whole):
        times = [int(cell) for cell in table.values(first) if len(cell) < 20]
        close = 4 * table.shared(second, third) >= max(counts[1:]) > 3
        wide = table.width - (table.roles.operation is not None) > third + 1
        return ((second, third), "a time") if wide and close and times == sorted(times) else None
    if text[1] and whole[0] and whole[2] and counts[1] < len(table.rows):
        related = 4 * table.shared(first, third) >= max(counts[0], counts[2]) or counts[1] == 1
        words = not re.search(r"[0-9]", "".join(table.values(second)))
        return ((first, third), "a kind of link") if related and words else None
    if not all(text[1:]) or table.is_time(third):
        return None
    if table.shared(second, third) or counts[0] == 1 < min(counts[1:]) - 1:
        return (second, third), "a label"
    if table.shared(first, third) or len(table.rows) > counts[1] <= counts[2]:
        return (first, third), "a kind of link"
    return None


def _settle(
    table: TableSample, rival: tuple[int, int], role: str, usual: tuple[int, int]
) -> tuple[int, int]:
    roles = table.roles
    (odd,) = set(usual) - set(rival)
    numbers = are_whole(table.values(rival[0]) + table.values(odd))
    if odd == usual[0] and role != "a label" and not numbers and table.shared(*rival):
        return rival
    weight = [rival[1] + 1] if any(map(is_weight, table.values(rival[1] + 1))) else []
    if rival == (0, 2) and _may_be_sif(table) and not weight:
        raise table.refusal(
            "this looks like SIF, with a kind of link after the source; use --format sif"
        )
    doubt = (
        f"{roles.called(odd)} may be {role} and no end; if so, use {roles.option(*rival, *weight)}"
    )
    if role == "a row number" and numbers:
        steps = {int(u) - int(v[-18:]) for u, v in zip(*map(table.values, usual), strict=False)}
        if len(steps) == 1 or not table.values(rival[1] + 1):
            table.reading.warn(None, doubt)
            return usual
    weight = [rival[1]] if any(map(is_weight, table.values(rival[1]))) else []
    raise table.refusal(f"{doubt}, and if not, {roles.option(*usual, *weight)}")


def warn_of_guess(table: TableSample, ends: tuple[int, int]) -> None:
    chosen = " and ".join(map(table.roles.called, ends))
    table.reading.warn(None, f"{chosen} are taken for the ends; --fields chooses others")


def _is_far_from_time(table: TableSample, at: int) -> bool:
    cells = table.values(at)
    large = any(is_number(cell) and len(cell) > 7 for cell in cells)
    return not table.is_time(at) and (not large or table.shared(at, at + 1) > 0)


def _may_be_sif(table: TableSample) -> bool:
    """Tell rows with any number of targets, between blanks or tabs."""
    widths = {len(row.cells) for row in table.rows}
    if len(widths) < 2 or 2 in widths:
        return False
    return not re.search("[,;|]", table.reading.source.preview[table.rows[0].line - 1])
