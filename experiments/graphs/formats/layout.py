"""Work out from the first rows of a table where its edges are."""

import re
from dataclasses import dataclass, field
from itertools import islice

from ..names import is_number
from ..reading import Reading
from .cells import (
    BLANKS,
    COMMENT_MARKS,
    PAIRS,
    TUPLES,
    Line,
    Quoted,
    Splitter,
    column,
    is_decoration,
    split,
    usual_width,
)
from .fields import field_names
from .header import FirstRow, count_title_rows, is_default_header, judge_first_row, usual_ends
from .lookalikes import refuse_lookalikes
from .numeric import are_whole
from .roles import Roles, assign_roles
from .separators import choose_separator
from .weights import decimal_mark, is_weight

SAMPLE_ROWS = 500
SEPARATOR_LINE = re.compile(r'"?sep=([,;|\t ])"?[,;]*', re.I)


@dataclass
class TableLayout:
    """The rows are those below line `after`, and `sample` holds the first. Columns count from 0.

    `attributes`: networkx's dictionaries follow the ends. `numeric`: most names are numbers.
    `hashtags`: names start with #, so that it does not always start a comment.
    `terminated`: every row ends with a semicolon.
    """

    separator: str
    after: int = 0
    terminated: bool = False
    header: Line | None = None
    header_is_certain: bool = True
    counts: Line | None = None
    roles: Roles = field(default_factory=lambda: Roles([]))
    width: int = 2
    any_width: bool = False
    decimal: str | None = None
    attributes: bool = False
    numeric: bool = False
    hashtags: bool = False
    sample: list[Line] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)

    def splitter(self, reading: Reading) -> Splitter:
        return Splitter(reading.source, self.separator, terminated=self.terminated)

    @property
    def sample_is_full(self) -> bool:
        return len(self.sample) >= SAMPLE_ROWS

    @property
    def has_weight_column(self) -> bool:
        return self.roles.weight is not None and self.roles.weight < self.width

    @property
    def headless_top(self) -> int:
        """The line of the first row if there is no header, and otherwise 0."""
        return self.sample[0].line if self.sample and not self.header else 0


def find_edges(reading: Reading, layout: TableLayout) -> None:
    """Complete the layout of a table that has an edge in each row."""
    fields = field_names(reading)
    _take_off_top(reading, layout, fields)
    layout.width = max(usual_width(layout.sample), 2)
    names = _column_names(reading, layout)
    if names and not _all_rows_are_wider(layout, len(names)):
        layout.width = max(len(names), 2)
    sample, thirds = layout.sample, column(layout.sample, 2)
    if not fields and layout.separator in (BLANKS, PAIRS, TUPLES) and thirds:
        layout.attributes = all(cell.startswith("{") for cell in thirds)
    if layout.attributes:
        sample, names = [Line(line, cells[:2]) for line, cells in sample], names[:2]
    if not fields:
        refuse_lookalikes(reading, sample, names, layout.separator)
    width = 2 if layout.attributes else layout.width
    layout.roles = roles = assign_roles(
        reading, names, sample, width, layout.header and layout.header.line
    )
    layout.any_width = bool(fields) or layout.attributes
    if layout.attributes:
        roles.weight = None
    if roles.weight is not None:
        layout.decimal = decimal_mark(column(sample, roles.weight))
    ends = [cell for at in roles.ends for cell in column(sample, at)]
    layout.numeric = 2 * sum(map(is_number, ends)) > len(ends)


def _take_off_top(reading: Reading, layout: TableLayout, fields: list[str]) -> None:
    """Take any title, and any header, out of the sample."""
    # A header is skipped by its line, which in a list of pairs may hold edges too.
    if not layout.sample or (
        layout.separator == PAIRS
        and layout.sample[1:2]
        and layout.sample[0].line == layout.sample[1].line
    ):
        return
    if titles := count_title_rows(reading, layout.sample, layout.separator, fields):
        reading.tally["title line{s} skipped"] = titles
        del layout.sample[:titles]
        layout.after = layout.sample[0].line - 1
    kind = judge_first_row(reading, layout.sample, layout.separator, fields)
    if kind is FirstRow.EDGE:
        return
    first = layout.sample.pop(0)
    layout.after = first.line + sum(cell.count("\n") for cell in first.cells)
    if kind is FirstRow.COUNTS:
        layout.counts = first
    else:
        layout.header, layout.header_is_certain = first, kind is FirstRow.HEADER


def sample_table(reading: Reading, separator: str | None) -> TableLayout:
    """Return a layout with the separator and the first rows, any title and header among them."""
    source = reading.source
    lines, after = source.preview, 0
    if lines and (told := SEPARATOR_LINE.fullmatch(lines[0])):
        separator, after = separator or told[1], 1
    numbered = [(line, text) for line, text in enumerate(lines, 1) if line > after and text]
    plain = (t for _, t in numbered if not is_decoration(t) and not t.startswith(COMMENT_MARKS))
    telling = list(islice(plain, 100)) or [text for _, text in numbered[:100]]
    terminated = all(text.rstrip().endswith(";") for text in telling)
    telling = [text[:2000].rstrip().rstrip(";") if terminated else text[:2000] for text in telling]
    separator = separator or choose_separator(telling, source.filename)
    layout, marked = TableLayout(separator, after, terminated), []
    ended = ((line, f"{text}\n") for line, text in numbered)
    for line, text, cells in layout.splitter(reading).rows(ended):
        if not cells or is_decoration(text):
            continue
        if not text.lstrip().startswith(COMMENT_MARKS):
            layout.sample.append(Line(line, cells))
        else:
            marked.append(Line(line, cells))
            if not layout.sample:
                layout.comments.append(text.strip())
        if layout.sample_is_full:
            break
    tagged = [row for row in marked if len(row.cells) > 1 and re.match(r"#\w", row.cells[0])]
    layout.hashtags = any(re.fullmatch(r"#\w+", cell) for cell in column(layout.sample + tagged, 1))
    if layout.hashtags:
        layout.sample = sorted(layout.sample + tagged)
    return layout


def _column_names(reading: Reading, layout: TableLayout) -> list[str]:
    """Return the header's cells, or those of a last comment that names the columns."""
    if layout.header is None:
        for separator in (layout.separator, BLANKS) if layout.comments else ():
            cells = split(layout.comments[-1].lstrip("#%/ "), separator) or []
            if len(cells) == layout.width and usual_ends(cells, layout.sample):
                return cells
        return []
    names = layout.header.cells
    if len(names) == 1:
        return []  # A title that --header has skipped.
    if is_default_header(names) and not reading.options.header:
        return []
    # R writes no name above its row numbers.
    numbers = column(layout.sample, 0)
    numbered = are_whole(numbers) and all(isinstance(cell, Quoted) for cell in numbers)
    if len(names) == layout.width - 1 and numbered and len(set(numbers)) == len(numbers):
        return ["", *names]
    return names


def _all_rows_are_wider(layout: TableLayout, named: int) -> bool:
    """Tell a column that the header leaves out from a separator that has split a cell."""
    if layout.width <= named or any(len(row.cells) != layout.width for row in layout.sample):
        return False
    extra = column(layout.sample, named)
    if named == 2:
        return all(map(is_weight, extra)) or all(map(is_number, column(layout.sample, 1)))
    return layout.separator != "," or not are_whole(extra)
