"""Give each column of a table its role, from `--fields`, the header and the first rows.

A column is an end, the weight or the operation, or else it is passed over: a time, a row number, a
kind of link. Where two readings fit, the table is refused with the `--fields` for each.
"""

import re

from ...reading import ASK_PAIR, Reading
from ..cells import Line, column
from ..columns import OPERATION_WORDS, is_called, is_weight_name, named_ends, named_weight
from ..fields import given_fields
from ..weights import is_weight
from .chosen import Roles
from .ends import ends_by_header, ends_by_values, warn_of_guess
from .operation import holds_operations, weigh_doubts
from .sample import TableSample

_ID_SPACE = re.compile(r".*:(?:START|END)_ID\((.+)\)", re.I)


def assign_roles(
    reading: Reading,
    names: list[str],
    sample: list[Line],
    width: int,
    header_line: int | None = None,
) -> Roles:
    """Decide on the columns, and say in the reading's notes which were taken."""
    table = TableSample(reading, names, sample, width, header_line)
    roles = table.roles
    widest = max([table.width, len(roles.names), *(len(row.cells) for row in table.rows)])
    given = given_fields(reading, roles.names, widest)
    ends = given.ends if given else named_ends(roles.names)
    others = [at for at in range(min(widest, 200)) if at not in (ends or ()) and widest > 2]
    extra = list(given.others) if given else []
    if given and given.tells_operation:
        roles.operation, others = given.operation, []
    else:
        found = (at for at in [*extra, *others] if holds_operations(table, at, at in extra))
        roles.operation = next(found, None)
    if roles.operation is not None:
        table.rows = [row for row in table.rows if table.sign(row, roles.operation) != ASK_PAIR]
    free = [at for at in range(max(widest, 2) + 1) if at != roles.operation]
    if roles.operation is not None and not table.has_names:
        times = [at for at in free if at not in (ends or ()) and table.is_time(at, in_order=True)]
        free = [at for at in free if at not in times or table.width - len(times) < 3]
    roles.ends = ends or (ends_by_header if table.has_names else ends_by_values)(table, free)
    if given:
        _take_given_weight(table, [at for at in extra if at != roles.operation])
    else:
        if ends and max(ends) > 1 and not named_ends(roles.names, usual=True):
            warn_of_guess(table, ends)
        _choose_weight(table, free)
    weigh_doubts(table, others, extra)
    if given is None:
        _check_weights(table)
    spaces = [_ID_SPACE.fullmatch(roles.name(at)) for at in roles.ends]
    if spaces[0] and spaces[1] and spaces[0][1] != spaces[1][1]:
        roles.id_spaces = spaces[0][1], spaces[1][1]
    reading.has_operations, reading.end_columns = roles.operation is not None, roles.ends
    if roles.operation and others and not is_called(roles.name(roles.operation), OPERATION_WORDS):
        every_row = roles.option(*roles.ends, operation="none")
        reading.deletion_advice = f"; if no row deletes, use {every_row}"
    _report(table, counting=given is None)
    return roles


def _take_given_weight(table: TableSample, columns: list[int]) -> None:
    if len(columns) > 1:
        raise table.reading.refusal(
            None,
            "--fields takes SOURCE,TARGET[,WEIGHT][,op=OPERATION], and this has two weights",
        )
    table.roles.weight = columns[0] if columns else None


def _choose_weight(table: TableSample, free: list[int]) -> None:
    roles = table.roles
    third = next((at for at in free if at > max(roles.ends)), None)
    if roles.names and not roles.names[0] and max(roles.ends) - min(roles.ends) == 1:
        free = [at for at in free if at >= min(roles.ends)]
    named = [at for at in free if at < len(roles.names)]
    if len(named) > 2 and max(roles.ends) <= named[-1]:
        ends = named.index(roles.ends[0]), named.index(roles.ends[1])
        at = named_weight([roles.name(at) for at in named], ends)
        roles.weight = None if at is None else named[at]
    elif third is not None and (column(table.rows, third) or third == table.width):
        roles.weight = third


def _check_weights(table: TableSample) -> None:
    """Judge the column by its name and its first cells."""
    roles = table.roles
    if (at := roles.weight) is None or roles.name(at).lower() == "weight":
        return
    values, name = table.values(at), roles.name(at)
    numbers = sum(map(is_weight, values))
    if name and not (numbers and (numbers == len(values) or is_weight_name(name))):
        roles.weight = None
    elif not name and values and not numbers and at < table.width:
        table.reading.warn(None, f"column {at + 1} is text, and ignored; --fields chooses columns")
        roles.weight = None


def _report(table: TableSample, counting: bool) -> None:
    reading, roles = table.reading, table.roles
    weight = roles.weight if roles.weight is not None and roles.weight < table.width else None
    taken = {"weights": weight, "operations": roles.operation}
    if table.width > 2 and (roles.names or roles.ends != (0, 1) or reading.has_operations):
        reading.remarks.append(f"ends from {' and '.join(map(roles.called, roles.ends))}")
        reading.remarks += [
            f"{what} from {roles.called(at)}" for what, at in taken.items() if at is not None
        ]
    if roles.id_spaces:
        reading.remarks.append("two id spaces")
    if counting:
        used = 2 + sum(at is not None for at in taken.values())
        reading.tally["column{s} ignored"] = max(table.width - used, 0)
