"""The weights of an edge list, row by row."""

import re

from ..names import shown
from ..reading import Reading
from .layout import TableLayout
from .weights import decimal_mark, is_missing, is_weight, parse_weight

_ATTRIBUTE = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([^,)}]*)""")


class WeightColumn:
    """Holds every row to one decimal mark, and notices rows that lack what others have."""

    def __init__(self, reading: Reading, layout: TableLayout) -> None:
        self._reading, self._layout = reading, layout
        self.decimal = layout.decimal
        self._any_given = False
        self._first_bare = 0

    def of_row(self, line: int, text: str, cells: list[str]) -> float | None:
        layout = self._layout
        if layout.attributes:
            return self._of_attributes(line, text, cells)
        if layout.roles.weight is None:
            return None
        cell = cells[layout.roles.weight] if layout.roles.weight < len(cells) else ""
        self.saw(line, given=bool(cell))
        if len(cell) < 16 and cell.isdecimal():
            return float(cell)
        return self._of_cell(line, cell) if cell else None

    def saw(self, line: int, *, given: bool) -> None:
        if given:
            self._any_given = True
        elif not self._first_bare:
            self._first_bare = line

    def finish(self) -> None:
        if self._first_bare and (self._any_given or self._layout.has_weight_column):
            self._reading.unusable_weight(self._first_bare, "this edge lacks its weight")

    def _of_cell(self, line: int, cell: str) -> float | None:
        reading, layout = self._reading, self._layout
        self.decimal = self.decimal or decimal_mark([cell])
        semicolons = layout.separator == ";"
        weight = parse_weight(cell, self.decimal or ("," if semicolons and "," in cell else "."))
        if weight is not None:
            if self.decimal is None and "," in cell and not semicolons:
                reading.unusable_weight(line, f"the comma in {shown(cell)} may mark thousands")
            elif self.decimal is None and "." in cell and semicolons:
                reading.warn(line, f"the point in {shown(cell)} is read as decimal", "decimal")
        elif is_missing(cell):
            reading.unusable_weight(line, f"the weight is {shown(cell)}")
        elif is_weight(cell):
            reading.unusable_weight(line, f"{shown(cell)} has another decimal mark than above")
        else:
            hint = ", or --header if this is one" if line == layout.headless_top else ""
            raise reading.refusal(
                line,
                f"the weight {shown(cell)} is not a finite number; to leave the weights out use "
                f"{layout.roles.option(*layout.roles.ends)}{hint}",
            )
        return weight

    def _of_attributes(self, line: int, text: str, cells: list[str]) -> float | None:
        """Read the dictionary that networkx writes after an edge."""
        if len(cells) > 2 and not (cells[2].startswith("{") and text.rstrip().endswith("}")):
            raise self._reading.refusal(
                line, f"expected two names and {{attributes}}, not {shown(text.strip())}"
            )
        if (found := _ATTRIBUTE.search(text)) is None:
            return None
        if (weight := parse_weight(found[1].strip("'\""), ".")) is None:
            self._reading.unusable_weight(line, f"the weight is {shown(found[1])}")
        return weight
