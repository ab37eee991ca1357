"""Which rows of a table are edges, which are there for the eye, and which are faults."""

import re

from ..names import shown, vertex_name
from ..reading import Reading
from .cells import BLANKS, COMMENT_MARKS, Quoted, is_decoration
from .columns import named_ends
from .header import counts_as_again
from .layout import TableLayout
from .numeric import are_whole
from .weights import is_weight

TOTAL = re.compile(r"((grand|sub) ?)?totals?\W*|sum\W*", re.I)
_SOURCE_NAMES = ("source", "src", "from")
_QUERY_FOOTER = re.compile(r"\([0-9]+ rows?( affected)?\)")


class RowJudge:
    def __init__(self, reading: Reading, layout: TableLayout) -> None:
        self._reading, self._layout = reading, layout
        self._header = layout.header.cells if layout.header else []
        self._lowered = [cell.lower() for cell in self._header]
        self._watched = set() if layout.header_is_certain else set(self._header[:2])
        self.header_came_again = False

    def is_plain(self, cell: str) -> bool:
        """Tell whether a row needs no second look for having this name."""
        lowered = cell.lower()
        return not (lowered in self._lowered or lowered in _SOURCE_NAMES or TOTAL.fullmatch(cell))

    def is_edge(self, line: int, text: str, cells: list[str]) -> bool:
        """Tell an edge from a row to skip, and refuse what is neither."""
        reading, layout = self._reading, self._layout
        if not cells or is_decoration(text) or self._is_comment(line, text, cells):
            return False
        ends = [cells[at] if at < len(cells) else "" for at in layout.roles.ends]
        if kind := self._furniture(line, text, cells, ends):
            reading.tally[f"{kind} skipped"] += 1
            return False
        if not all(vertex_name(end) or end == "'" for end in ends):
            fault = "has one field" if len(cells) == 1 else "lacks a source or a target"
            hint = "; if it is a title or a count, use --header" * (line == layout.headless_top)
            raise reading.refusal(
                line, f"{shown(text.strip())} {fault}, so an edge may have been lost{hint}"
            )
        # A deletion need not repeat the weight.
        brief = layout.roles.operation is not None and len(cells) == layout.roles.weight
        if len(cells) != layout.width and not (layout.any_width or brief):
            self._check_width(line, text, cells)
        if any(end in self._watched and counts_as_again(end, self._header) for end in ends):
            self.header_came_again = True
        return True

    def _furniture(self, line: int, text: str, cells: list[str], ends: list[str]) -> str:
        """Name the kind of a row that belongs to the table but not to the graph."""
        reading, layout = self._reading, self._layout
        among_numbers = layout.numeric and not any(isinstance(end, Quoted) for end in ends)
        if self._repeats_header(cells):
            return "repeated header{s}"
        label, *figures = filter(None, cells)
        totals = figures and TOTAL.fullmatch(label) and all(map(is_weight, figures))
        if totals and (among_numbers or not all(ends)):
            reading.warn(line, "skipped as a row of totals", "totals")
            return "row{s} of totals"
        if text[0] == "(" and _QUERY_FOOTER.fullmatch(text.strip()):
            return "count{s} of rows"
        under_header = layout.header and layout.sample and line == layout.sample[0].line
        if under_header and not any(ends) and not any(map(is_weight, cells)):
            return "row{s} of units"
        if ends[0].lower() in _SOURCE_NAMES and line != layout.headless_top and named_ends(ends):
            if among_numbers and reading.options.header is not False:
                reading.warn(line, "skipped as a header among the edges", "stray")
                return "repeated header{s}"
            if not any(isinstance(end, Quoted) for end in ends):
                reading.warn(line, "read as an edge, though it looks like a header", "stray")
        return ""

    def _repeats_header(self, cells: list[str]) -> bool:
        if len(cells) != len(self._header) or cells[-1].lower() != self._lowered[-1]:
            return False
        if [cell.lstrip("\ufeff").lower() for cell in cells] != self._lowered:
            return False
        # Below a header `a,b` that only --header made one, `a,b` is an edge.
        told = self._reading.options.header and not self._layout.numeric
        if are_whole(cells) or (told and not named_ends(cells, usual=True)):
            return False
        return all(counts_as_again(cell, self._header) for cell in cells)

    def _is_comment(self, line: int, text: str, cells: list[str]) -> bool:
        layout, start = self._layout, text.lstrip("\ufeff \t")
        if not start.startswith(COMMENT_MARKS):
            return False
        if re.match(r"#(N/A|REF!|VALUE!|NAME\?|NUM!|DIV/0!)[,;\t]", start):
            return False
        if layout.numeric or len(cells) != layout.width or not re.match(r"[#%]\w", start):
            return True
        if layout.hashtags:
            return False
        if named_ends(cells, usual=True):
            return True
        if not layout.header and (layout.separator == BLANKS or line < layout.headless_top):
            self._reading.warn(line, "skipped as a comment; quotes would make it a name", "mark")
            return True
        self._reading.warn(line, f"{shown(cells[0])} is read as a name, not a comment", "mark")
        return False

    def _check_width(self, line: int, text: str, cells: list[str]) -> None:
        layout = self._layout
        if len(cells) > layout.width:
            late_weight = (
                layout.roles.weight == layout.width == len(cells) - 1 and not layout.header
            )
            if late_weight and is_weight(cells[-1]):
                return
        elif not text.endswith(("\n", "\r")) and self._is_first_short_row(line, text):
            raise self._reading.refusal(
                line, "the last row is short and has no line end: the file is cut short"
            )
        elif layout.separator != BLANKS or layout.roles.weight is not None or layout.numeric:
            return
        raise self._reading.refusal(
            line,
            f"{shown(text.strip())} has {len(cells)} fields where {layout.width} are expected; put "
            "names that hold the separator in quotes, or choose columns with --fields",
        )

    def _is_first_short_row(self, line: int, text: str) -> bool:
        layout = self._layout
        above = [row for row in layout.sample if row.line < line]
        full = bool(above) and all(len(row.cells) >= layout.width for row in above)
        return full and (
            layout.separator == BLANKS or text.count(layout.separator) < layout.width - 1
        )
