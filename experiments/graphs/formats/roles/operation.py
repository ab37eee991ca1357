"""Find the column that says whether a row inserts or deletes."""

from ...names import shown
from ...reading import DELETE, INSERT
from ..columns import DELETED_WORDS, EVENT_WORDS, OPERATION_WORDS, is_called, is_weight_name
from ..operations import CLEAR_WORDS, SIGNS, UNITS, is_clear_operation, operation_word, sign_of
from .sample import TableSample

_FLAGS: dict[str, bool] = dict.fromkeys(("true", "yes", "y", "t"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n", "f"), False)


def holds_operations(table: TableSample, at: int, chosen: bool) -> bool:
    cells = table.values(at, keep_missing=True)
    words = [word for cell in cells if (word := operation_word(cell))]
    found, most = set(words) - {"?", "query"}, 2 * len(words) > len(cells)
    named = is_called(table.roles.name(at), OPERATION_WORDS)
    if found <= UNITS.keys():
        return bool(found) and len(words) == len(cells) and (named or (at == 0 and "+1" in found))
    deletes = any(CLEAR_WORDS.get(word) == DELETE for word in found)
    if named and ("+" in found or (at == 0 and "-" in found)):
        return True
    if deletes and (named or (len(set(cells)) <= 6 and (at > 1 or table.has_names))):
        return True
    # Further right, a - without a + is more likely a missing value.
    is_clear = not found.isdisjoint({*CLEAR_WORDS, "+"}) or ("-" in found and (named or at == 0))
    both = {INSERT, DELETE} <= set(map(sign_of, found))
    return most and (chosen or is_clear or (named and both))


def weigh_doubts(table: TableSample, others: list[int], chosen: list[int]) -> None:
    """Judge what may be operations by whether the deletions follow insertions."""
    roles = table.roles
    if (at := roles.operation) is not None:
        signed = set(map(operation_word, table.values(at, keep_missing=True))) == SIGNS.keys()
        told = at == 0 or at in chosen or is_called(roles.name(at), OPERATION_WORDS)
        if others and signed and not told and not all(follow := table.follow(at, roles.ends)):
            if any(follow) or not table.has_names:
                line = [row.line for row in table.rows if table.sign(row, at) == DELETE]
                raise table.reading.refusal(
                    line[follow.index(False)],
                    f"this - in {roles.called(at)} deletes an edge that is absent; if the signs "
                    f"are kinds of link, use {roles.option(*roles.ends, operation='none')}",
                )
            roles.operation = None
        return
    for at in roles.ends if table.width == 2 and table.reading.options.fields is None else ():
        cells = table.values(at, keep_missing=True)
        if 2 * sum(map(is_clear_operation, cells)) > len(cells) and {INSERT, DELETE} <= set(
            map(sign_of, cells)
        ):
            raise table.refusal(f"{roles.called(at)} holds operations, so one end is missing")
    for at in others:
        if at in chosen or (at in roles.ends and (at or table.has_names)):
            continue
        if _doubt_column(table, at):
            return


def _doubt_column(table: TableSample, at: int) -> bool:
    """Take a column of unclear words for the operations, or watch it, or refuse it."""
    roles, cells = table.roles, table.values(at)
    name, words = roles.name(at), set(map(operation_word, cells))
    ends = (1, 2) if at in roles.ends else roles.ends
    if is_weight_name(name):
        return False
    if words <= UNITS.keys() and at == roles.weight:
        roles.weights_may_be_signs = bool(words)
        return False
    if "" not in words and (follow := table.follow(at, ends)) and all(follow):
        if at in roles.ends and not words <= UNITS.keys():
            return False
        if words <= UNITS.keys():
            line = next(row.line for row in table.rows if table.sign(row, at) == DELETE)
            raise roles.two_readings(table.reading, line, at, "each -1 follows a +1 on its pair")
        roles.operation = at
        roles.weight = None if roles.weight == at else roles.weight
        roles.watched = None
        return True
    if undoing := _undoing_value(table, at):
        raise table.reading.refusal(
            next(row.line for row in table.rows if row.cells[at : at + 1] == [undoing]),
            f"{shown(undoing)} in {roles.called(at)} may mark a deletion; write add and remove "
            f"there. If no row deletes, use {roles.option(*roles.ends, operation='none')}",
        )
    inserts = all(sign_of(word) == INSERT for word in words) and bool(words or name)
    inserts = inserts and (at not in roles.ends or words == {"1"})
    quiet = DELETE not in map(sign_of, words) and is_called(name, OPERATION_WORDS)
    if (inserts and (words or is_called(name, EVENT_WORDS))) or quiet:
        roles.watched = at if roles.watched is None or quiet else roles.watched
    return False


def _undoing_value(table: TableSample, at: int) -> str | None:
    """Return a value that is no known operation, and yet seems to take edges back."""
    name, cells = table.roles.name(at), table.values(at)
    if is_called(name, DELETED_WORDS):
        return next((cell for cell in cells if _FLAGS.get(cell.lower(), True)), None)
    if not is_called(name, OPERATION_WORDS | EVENT_WORDS) or len(set(cells)) != 2:
        return None
    (later,) = set(cells) - {cells[0]}
    signs = {cells[0]: INSERT, later: DELETE}
    # Two kinds of link may share a pair, so a name such as `type` counts only above codes.
    telling = is_called(name, OPERATION_WORDS) or all(
        cell.isdigit() or cell.lower() in _FLAGS for cell in cells
    )
    return later if telling and all(table.follow(at, table.roles.ends, signs)) else None
