"""What the header and the first rows of a table say about its columns."""

import re

from ...reading import DELETE, INSERT, Reading
from ..cells import Line, column
from ..numeric import are_whole
from ..operations import sign_of
from ..weights import is_missing
from .chosen import Roles

_UNIX_TIME = re.compile(r"(9|1[0-9]|20)[0-9]{8}([0-9]{3}){0,3}(\.[0-9]+)?")
_DATE_OR_CLOCK = re.compile(
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4})([ T].*)?"
    r"|[0-9]{1,2}:[0-9]{2}:[0-9]{2}\S*"
)


class TableSample:
    """The first rows, and the roles as far as they have been given."""

    def __init__(
        self, reading: Reading, names: list[str], sample: list[Line], width: int, line: int | None
    ) -> None:
        self.reading, self.roles, self.width = reading, Roles(names), width
        lowered = [name.lower() for name in names]
        self.rows = [row for row in sample if [cell.lower() for cell in row.cells] != lowered]
        self._line = line or (sample[0].line if sample and not names else None)
        # pandas numbers the columns that have no name.
        self.has_names = not are_whole(list(filter(None, names)))

    def values(self, at: int, *, keep_missing: bool = False) -> list[str]:
        cells = column(self.rows, at)
        return [cell for cell in cells if (cell if keep_missing else not is_missing(cell))]

    def shared(self, first: int, second: int) -> int:
        return len(set(self.values(first)) & set(self.values(second)))

    def counts_rows(self, at: int) -> bool:
        cells = self.values(at)
        counts = ([str(start + row) for row in range(len(cells))] for start in (0, 1))
        return len(cells) > 2 and cells in counts

    def is_time(self, at: int, *, in_order: bool = False) -> bool:
        cells = self.values(at)
        if cells and all(map(_DATE_OR_CLOCK.fullmatch, cells)):
            return True
        if in_order and sorted(cells) not in (cells, cells[::-1]):
            return False
        # Large numbers that also stand in another column are vertices.
        apart = (other == at or not self.shared(at, other) for other in range(min(self.width, 9)))
        return len(cells) > 1 and all(map(_UNIX_TIME.fullmatch, cells)) and all(apart)

    def sign(self, row: Line, at: int) -> int | None:
        return sign_of("".join(row.cells[at : at + 1]))

    def follow(
        self, at: int, ends: tuple[int, int], signs: dict[str, int] | None = None
    ) -> list[bool]:
        """Tell for each deletion whether its pair has been inserted above."""
        inserted, follow = set(), []
        for row in self.rows:
            pair = frozenset(row.cells[end] for end in ends if end < len(row.cells))
            sign = signs.get("".join(row.cells[at : at + 1])) if signs else self.sign(row, at)
            if sign == DELETE:
                follow.append(pair in inserted)
            elif sign == INSERT:
                inserted.add(pair)
        return follow

    def refusal(self, cause: str) -> ValueError:
        return self.reading.refusal(self._line, cause)
