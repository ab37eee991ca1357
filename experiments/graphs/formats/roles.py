"""Give each column of a table its role, from `--fields`, the header and the first rows.

A column is an end, the weight or the operation, or else it is passed over: a time, a row number, a
kind of link. Where two readings fit, the table is refused with the `--fields` for each.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from operator import not_

import numpy as np

from ..names import is_number, shown
from ..reading import ASK_PAIR, DELETE, INSERT, Reading, Rows
from .cells import Line, column
from .columns import (
    DELETED_WORDS,
    EVENT_WORDS,
    OPERATION_WORDS,
    cannot_be_ends,
    is_called,
    is_time_or_kind,
    is_weight_name,
    named_ends,
    named_weight,
    names_a_node_table,
)
from .fields import given_fields
from .numeric import are_whole
from .operations import (
    CLEAR_WORDS,
    SIGNS,
    UNITS,
    operation_word,
    refuse_signs_as_weights,
    sign_of,
)
from .weights import is_missing, is_weight

_UNIX_TIME = re.compile(r"(9|1[0-9]|20)[0-9]{8}([0-9]{3}){0,3}(\.[0-9]+)?")
_DATE_OR_CLOCK = re.compile(
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4})([ T].*)?"
    r"|[0-9]{1,2}:[0-9]{2}:[0-9]{2}\S*"
)
_ARROW = re.compile(r"<?-+>?")
_ID_SPACE = re.compile(r".*:(?:START|END)_ID\((.+)\)", re.I)


@dataclass
class Roles:
    """Which columns are read, counted from 0.

    `watched` is passed over, but a deletion may yet turn up in it. `id_spaces` keep the names in
    one end's column apart from those in the other's.
    """

    names: list[str]
    ends: tuple[int, int] = (0, 1)
    weight: int | None = None
    operation: int | None = None
    watched: int | None = None
    weights_may_be_signs: bool = False
    id_spaces: tuple[str, str] | None = None

    @property
    def signed(self) -> int | None:
        """The column whose cells go through `sign`."""
        return self.watched if self.operation is None else self.operation

    def name(self, at: int) -> str:
        return "".join(self.names[at : at + 1])

    def called(self, at: int) -> str:
        return shown(self.name(at)) if self.name(at) else f"column {at + 1}"

    def option(self, *columns: int, operation: int | str | None = None) -> str:
        """Spell the `--fields` that takes these columns."""
        fields = [self._field(at) for at in columns]
        if operation is not None:
            fields.append(
                f"op={self._field(operation) if isinstance(operation, int) else operation}"
            )
        return f"--fields {','.join(fields)}"

    def sign(self, reading: Reading, cell: str, line: int) -> int:
        """Return the sign of a row that has this cell in the operation's, or the watched, column."""
        sign = sign_of(cell)
        if self.watched is not None:
            if sign == DELETE and operation_word(cell) not in SIGNS:
                raise self.two_readings(
                    reading, line, self.watched, f"{shown(cell)} may be a deletion"
                )
            return INSERT
        if sign is None:
            raise reading.refusal(
                line,
                f"the operation {shown(cell)} is neither an insertion nor a deletion; write add or "
                f"remove. If no row deletes, use {self.option(*self.ends, operation='none')}",
            )
        return sign

    def two_readings(self, reading: Reading, line: int, at: int, doubt: str) -> ValueError:
        ends = (at + 1, at + 2) if at in self.ends else self.ends
        return reading.refusal(
            line,
            f"in {self.called(at)}, {doubt}; use {self.option(*ends, operation=at)} to apply "
            f"deletions, or {self.option(*self.ends, operation='none')} if every row is an edge",
        )

    def checked(self, reading: Reading, chunks: Iterable[Rows]) -> Iterator[Rows]:
        """Pass the rows on, unless their weights turn out to be operations."""
        if self.weight is None or not self.weights_may_be_signs:
            return iter(chunks)
        deleting = self.option(*self.ends, operation=self.weight)
        advice = (
            f"use {deleting} for deletions, or {self.option(*self.ends, self.weight)} for weights"
        )
        return refuse_signs_as_weights(reading, chunks, advice)

    def in_id_spaces(self, reading: Reading, rows: Rows) -> Rows:
        """Put the name of its id space, if there are two, before each vertex's own."""
        vocabulary = reading.vocabulary
        for side, space in enumerate(self.id_spaces or ()):
            codes, places = np.unique(rows.ends[:, side], return_inverse=True)
            spaced = [
                vocabulary.code(f"{space}:{vocabulary.name(code)}") for code in codes.tolist()
            ]
            rows.ends[:, side] = np.array(spaced, np.int64)[places]
        return rows

    def _field(self, at: int) -> str:
        # A number in `--fields` is first looked for among the names.
        return self.name(at) if str(at + 1) in self.names and self.name(at) else str(at + 1)


def assign_roles(
    reading: Reading,
    names: list[str],
    sample: list[Line],
    width: int,
    header_line: int | None = None,
) -> Roles:
    """Decide on the columns, and say in the reading's notes which were taken."""
    return _Casting(reading, names, sample, width, header_line).roles()


class _Casting:
    def __init__(
        self, reading: Reading, names: list[str], sample: list[Line], width: int, line: int | None
    ) -> None:
        self._reading, self._roles, self._width = reading, Roles(names), width
        lowered = [name.lower() for name in names]
        self._rows = [row for row in sample if [cell.lower() for cell in row.cells] != lowered]
        self._line = line or (sample[0].line if sample and not names else None)
        # pandas numbers the columns that have no name.
        self._named = not are_whole(list(filter(None, names)))

    def roles(self) -> Roles:
        reading, roles = self._reading, self._roles
        widest = max([self._width, len(roles.names), *(len(row.cells) for row in self._rows)])
        given = given_fields(reading, roles.names, widest)
        ends = given.ends if given else named_ends(roles.names)
        others = [at for at in range(min(widest, 200)) if at not in (ends or ()) and widest > 2]
        extra = list(given.others) if given else []
        if given and given.tells_operation:
            roles.operation, others = given.operation, []
        else:
            found = (at for at in [*extra, *others] if self._holds_operations(at, at in extra))
            roles.operation = next(found, None)
        if roles.operation is not None:
            self._rows = [row for row in self._rows if self._sign(row, roles.operation) != ASK_PAIR]
        free = [at for at in range(max(widest, 2) + 1) if at != roles.operation]
        if roles.operation is not None and not self._named:
            free = [at for at in free if at in (ends or ()) or not self._is_time(at)]
        roles.ends = ends or (self._ends_by_header if self._named else self._ends_by_values)(free)
        if given:
            self._take_given_weight([at for at in extra if at != roles.operation])
        else:
            if ends and max(ends) > 1 and not named_ends(roles.names, usual=True):
                self._warn_of_guess(ends)
            self._choose_weight(free)
        self._weigh_doubts(others, extra)
        if given is None:
            self._check_weights()
        spaces = [_ID_SPACE.fullmatch(roles.name(at)) for at in roles.ends]
        if spaces[0] and spaces[1] and spaces[0][1] != spaces[1][1]:
            roles.id_spaces = spaces[0][1], spaces[1][1]
        reading.has_operations = roles.operation is not None
        if (
            roles.operation
            and others
            and not is_called(roles.name(roles.operation), OPERATION_WORDS)
        ):
            every_row = roles.option(*roles.ends, operation="none")
            reading.deletion_advice = f"; if no row deletes, use {every_row}"
        self._report(counting=given is None)
        return roles

    # Operations

    def _holds_operations(self, at: int, chosen: bool) -> bool:
        cells = self._values(at, keep_missing=True)
        words = [word for cell in cells if (word := operation_word(cell))]
        found, most = set(words) - {"?", "query"}, 2 * len(words) > len(cells)
        named = is_called(self._roles.name(at), OPERATION_WORDS)
        if found <= UNITS.keys():
            return (
                bool(found) and len(words) == len(cells) and (named or (at == 0 and "+1" in found))
            )
        deletes = any(CLEAR_WORDS.get(word) == DELETE for word in found)
        if deletes and (named or (len(set(cells)) <= 6 and (at > 1 or self._named))):
            return True
        if not most or (found == {"-"} and not named and at > 0):
            return False
        both = {INSERT, DELETE} <= set(map(sign_of, found))
        return chosen or (named and both) or not found.isdisjoint(CLEAR_WORDS | SIGNS)

    def _weigh_doubts(self, others: list[int], chosen: list[int]) -> None:
        """Judge what may be operations by whether the deletions follow insertions."""
        roles = self._roles
        if (at := roles.operation) is not None:
            signed = set(map(operation_word, self._values(at, keep_missing=True))) == SIGNS.keys()
            told = at == 0 or at in chosen or is_called(roles.name(at), OPERATION_WORDS)
            if others and signed and not told and not all(follow := self._follow(at, roles.ends)):
                if any(follow) or not self._named:
                    line = [row.line for row in self._rows if self._sign(row, at) == DELETE]
                    raise self._reading.refusal(
                        line[follow.index(False)],
                        f"this - in {roles.called(at)} deletes an edge that is absent; if the signs "
                        f"are kinds of link, use {roles.option(*roles.ends, operation='none')}",
                    )
                roles.operation = None
            return
        for at in others:
            if at in chosen or (at in roles.ends and (at or self._named)):
                continue
            if self._doubt_column(at):
                return

    def _doubt_column(self, at: int) -> bool:
        """Take a column of unclear words for the operations, or watch it, or refuse it."""
        roles, cells = self._roles, self._values(at)
        name, words = roles.name(at), set(map(operation_word, cells))
        ends = (1, 2) if at in roles.ends else roles.ends
        if is_weight_name(name):
            return False
        if words <= UNITS.keys() and at == roles.weight:
            roles.weights_may_be_signs = bool(words)
            return False
        if "" not in words and (follow := self._follow(at, ends)) and all(follow):
            if at in roles.ends and not words <= UNITS.keys():
                return False
            if words <= UNITS.keys():
                line = next(row.line for row in self._rows if self._sign(row, at) == DELETE)
                raise roles.two_readings(
                    self._reading, line, at, "each -1 follows a +1 on its pair"
                )
            roles.operation = at
            roles.weight = None if roles.weight == at else roles.weight
            roles.watched = None
            return True
        if undoing := self._undoing_value(at):
            raise self._reading.refusal(
                next(row.line for row in self._rows if row.cells[at : at + 1] == [undoing]),
                f"{shown(undoing)} in {roles.called(at)} may mark a deletion; write add and remove "
                f"there. If no row deletes, use {roles.option(*roles.ends, operation='none')}",
            )
        inserts = all(sign_of(word) == INSERT for word in words) and bool(words or name)
        inserts = inserts and (at not in roles.ends or words == {"1"})
        quiet = DELETE not in map(sign_of, words) and is_called(name, OPERATION_WORDS)
        if (inserts and (words or is_called(name, EVENT_WORDS))) or quiet:
            roles.watched = at if roles.watched is None or quiet else roles.watched
        return False

    def _undoing_value(self, at: int) -> str | None:
        """Return a value that is no known operation, and yet seems to take edges back."""
        name, cells = self._roles.name(at), self._values(at)
        if is_called(name, DELETED_WORDS):
            return next(
                (cell for cell in cells if cell.lower() not in ("0", "false", "no", "n", "f")), None
            )
        if not is_called(name, OPERATION_WORDS | EVENT_WORDS) or len(set(cells)) != 2:
            return None
        (later,) = set(cells) - {cells[0]}
        signs = {cells[0]: INSERT, later: DELETE}
        # Two kinds of link may share a pair, so a name such as `type` counts only above codes.
        telling = is_called(name, OPERATION_WORDS) or are_whole(cells)
        return later if telling and all(self._follow(at, self._roles.ends, signs)) else None

    def _sign(self, row: Line, at: int) -> int | None:
        return sign_of("".join(row.cells[at : at + 1]))

    def _follow(
        self, at: int, ends: tuple[int, int], signs: dict[str, int] | None = None
    ) -> list[bool]:
        """Tell for each deletion whether its pair has been inserted above."""
        inserted, follow = set(), []
        for row in self._rows:
            pair = frozenset(row.cells[end] for end in ends if end < len(row.cells))
            sign = signs.get("".join(row.cells[at : at + 1])) if signs else self._sign(row, at)
            if sign == DELETE:
                follow.append(pair in inserted)
            elif sign == INSERT:
                inserted.add(pair)
        return follow

    # Ends

    def _ends_by_header(self, free: list[int]) -> tuple[int, int]:
        roles = self._roles
        free = [at for at in free if at < len(roles.names)]
        index = list(takewhile(lambda at: self._is_index(at), free))
        free = free[len(index) :]
        plain = [at for at in free if not is_time_or_kind(roles.name(at))]
        if roles.operation is not None and len(plain) > 2 and self._counts_rows(plain[0]):
            plain = plain[1:]
        if len(plain) > 1 and (roles.operation is not None or self._shared(*plain[:2])):
            free = plain + [at for at in free if at not in plain] if plain[:2] != free[:2] else free
        names = [roles.name(at) for at in free]
        if len(free) > 1 and self._is_node_table(free[0], free[1]):
            raise self._refusal(
                f"the header {shown(', '.join(roles.names))} is that of a table of nodes; give the "
                "table of edges, or choose two columns of vertices with --fields SOURCE,TARGET"
            )
        if len(free) < 2 or cannot_be_ends(names, (0, 1)):
            raise self._refusal(
                f"the header {shown(', '.join(roles.names))} does not name a source and a target; "
                "choose two columns with --fields SOURCE,TARGET"
            )
        if len(free) > 3:
            self._warn_of_guess((free[0], free[1]))
        return free[0], free[1]

    def _is_index(self, at: int) -> bool:
        name = self._roles.name(at)
        counted = name == "index" and len(self._roles.names) > 2 and self._counts_rows(at)
        return counted or not name or name.startswith("Unnamed: 0")

    def _is_node_table(self, first: int, second: int) -> bool:
        keys = self._values(first)
        names = self._roles.name(first), self._roles.name(second)
        unique = len(set(keys)) == len(keys) and self._roles.operation is None
        return unique and names_a_node_table(*names, unrelated=not self._shared(first, second))

    def _ends_by_values(self, free: list[int]) -> tuple[int, int]:
        roles = self._roles
        if roles.names:
            free = free[not roles.names[0] :]
        elif start := min((len(list(takewhile(not_, row.cells))) for row in self._rows), default=0):
            free = [at for at in free if at >= start]
            self._reading.warn(
                None, f"the first column is empty, so edges start in column {free[0] + 1}"
            )
        first, second, third = [*free, free[-1] + 1, free[-1] + 2][:3]
        if third >= self._width or not self._values(third):
            return first, second
        if roles.operation is not None:
            for pair in ((first, second), (second, third), (first, third)):
                if (follow := self._follow(roles.operation, pair)) and all(follow):
                    return pair
        if all(map(_ARROW.fullmatch, self._values(second, keep_missing=True))):
            return first, third
        if rival := self._rival_ends(first, second, third):
            return self._settle(*rival, usual=(first, second))
        return first, second

    def _rival_ends(
        self, first: int, second: int, third: int
    ) -> tuple[tuple[int, int], str] | None:
        """Return two other columns that may be the ends, and what that makes of the one left out."""
        text = [not any(map(is_weight, self._values(at))) for at in (first, second, third)]
        whole = [are_whole(self._values(at)) for at in (first, second, third)]
        if all(text[1:]) or all(whole[1:]):
            if self._counts_rows(first):
                return (second, third), "a row number"
            if self._is_time(first) and self._is_far_from_time(second):
                return (second, third), "a time"
        if self._shared(first, second):
            return None
        counts = [len(set(self._values(at))) for at in (first, second, third)]
        if all(whole):
            times = [int(cell) for cell in self._values(first) if len(cell) < 20]
            close = 4 * self._shared(second, third) >= max(counts[1:]) > 2
            wide = self._width - (self._roles.operation is not None) > third + 1
            return (
                ((second, third), "a time") if wide and close and times == sorted(times) else None
            )
        if text[1] and whole[0] and whole[2] and counts[1] < len(self._rows):
            related = self._shared(first, third) or counts[1] == 1 < counts[0]
            return ((first, third), "a kind of link") if related else None
        if not all(text[1:]):
            return None
        if self._shared(second, third) or counts[0] < min(counts[1:]) > len(self._rows) / 2:
            return (second, third), "a label"
        if self._shared(first, third) or counts[1] <= counts[2]:
            return (first, third), "a kind of link"
        return None

    def _settle(self, rival: tuple[int, int], role: str, usual: tuple[int, int]) -> tuple[int, int]:
        roles = self._roles
        (odd,) = set(usual) - set(rival)
        numbers = are_whole(self._values(rival[0]) + self._values(odd))
        if odd == usual[0] and role != "a label" and not numbers and self._shared(*rival):
            return rival
        weight = [rival[1] + 1] if any(map(is_weight, self._values(rival[1] + 1))) else []
        option = roles.option(*rival, *weight)
        if rival == (0, 2) and any(len(row.cells) != 3 for row in self._rows) and not weight:
            option = "--format sif"
        doubt = f"{roles.called(odd)} may be {role} and no end; if so, use {option}"
        if role == "a row number" and numbers:
            steps = {int(u) - int(v) for u, v in zip(*map(self._values, usual), strict=False)}
            if len(steps) <= 2 or not self._values(rival[1] + 1):
                self._reading.warn(None, doubt)
                return usual
        weight = [rival[1]] if any(map(is_weight, self._values(rival[1]))) else []
        raise self._refusal(f"{doubt}, and if not, {roles.option(*usual, *weight)}")

    def _warn_of_guess(self, ends: tuple[int, int]) -> None:
        chosen = " and ".join(map(self._roles.called, ends))
        self._reading.warn(None, f"{chosen} are taken for the ends; --fields chooses others")

    # Weights

    def _take_given_weight(self, columns: list[int]) -> None:
        if len(columns) > 1:
            raise self._reading.refusal(
                None,
                "--fields takes SOURCE,TARGET[,WEIGHT][,op=OPERATION], and this has two weights",
            )
        self._roles.weight = columns[0] if columns else None

    def _choose_weight(self, free: list[int]) -> None:
        roles = self._roles
        third = next((at for at in free if at > max(roles.ends)), None)
        if roles.names and not roles.names[0] and max(roles.ends) - min(roles.ends) == 1:
            free = [at for at in free if at >= min(roles.ends)]
        named = [at for at in free if at < len(roles.names)]
        if len(named) > 2 and max(roles.ends) <= named[-1]:
            ends = named.index(roles.ends[0]), named.index(roles.ends[1])
            at = named_weight([roles.name(at) for at in named], ends)
            roles.weight = None if at is None else named[at]
        elif third is not None and (column(self._rows, third) or third == self._width):
            roles.weight = third

    def _check_weights(self) -> None:
        """Judge the column by its name and its first cells."""
        roles = self._roles
        if (at := roles.weight) is None or roles.name(at).lower() == "weight":
            return
        values, name = self._values(at), roles.name(at)
        numbers = sum(map(is_weight, values))
        if name and not (numbers and (numbers == len(values) or is_weight_name(name))):
            roles.weight = None
        elif not name and values and not numbers and at < self._width:
            self._reading.warn(
                None, f"column {at + 1} is text, and ignored; --fields chooses columns"
            )
            roles.weight = None

    # What the columns hold

    def _values(self, at: int, *, keep_missing: bool = False) -> list[str]:
        cells = column(self._rows, at)
        return [cell for cell in cells if (cell if keep_missing else not is_missing(cell))]

    def _shared(self, first: int, second: int) -> int:
        return len(set(self._values(first)) & set(self._values(second)))

    def _counts_rows(self, at: int) -> bool:
        cells = self._values(at)
        counts = ([str(start + row) for row in range(len(cells))] for start in (0, 1))
        return len(cells) > 2 and cells in counts

    def _is_time(self, at: int) -> bool:
        cells = self._values(at)
        if cells and all(map(_DATE_OR_CLOCK.fullmatch, cells)):
            return True
        # Large numbers that also stand in another column are vertices.
        apart = (other == at or not self._shared(at, other) for other in range(min(self._width, 9)))
        return len(cells) > 1 and all(map(_UNIX_TIME.fullmatch, cells)) and all(apart)

    def _is_far_from_time(self, at: int) -> bool:
        cells = self._values(at)
        large = any(is_number(cell) and len(cell) > 7 for cell in cells)
        return not self._is_time(at) and (not large or self._shared(at, at + 1) > 0)

    def _report(self, counting: bool) -> None:
        reading, roles = self._reading, self._roles
        weight = roles.weight if roles.weight is not None and roles.weight < self._width else None
        taken = {"weights": weight, "operations": roles.operation}
        if self._width > 2 and (roles.names or roles.ends != (0, 1) or reading.has_operations):
            reading.remarks.append(f"ends from {' and '.join(map(roles.called, roles.ends))}")
            reading.remarks += [
                f"{what} from {roles.called(at)}" for what, at in taken.items() if at is not None
            ]
        if roles.id_spaces:
            reading.remarks.append("two id spaces")
        if counting:
            used = 2 + sum(at is not None for at in taken.values())
            reading.tally["column{s} ignored"] = max(self._width - used, 0)

    def _refusal(self, cause: str) -> ValueError:
        return self._reading.refusal(self._line, cause)
