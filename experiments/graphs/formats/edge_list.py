"""Tables with an edge in each row: CSV, TSV and plain edge lists."""

import re
from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from ..names import shown, vertex_name
from ..reading import Reading, Row, Rows, gathered
from ..source import Block
from .cells import BLANKS, Quoted, Splitter
from .first_row import RowCensus
from .layout import TableLayout, find_layout
from .numeric import ANY_WIDTH
from .regular import plain_weights, regular_columns
from .row_kinds import RowJudge
from .scan import Shape, scan
from .weight_column import WeightColumn

_ORDINARY = re.compile(r"[-@+]?\w(.*\S)?")
_ROUNDED = re.compile(r"[0-9](\.[0-9]{1,5})?E\+[1-9][0-9]")
_DOTTED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_WHOLE_WITH_COMMA = re.compile(r"(0|[1-9][0-9]*+),00?")
_TRAILING_COMMENT = re.compile(r"([0-9]++)\s++#\s.*")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f]")


def read_edge_list(reading: Reading) -> Iterator[Rows]:
    tabs = reading.format == "tsv"
    layout = find_layout(reading, "\t" if tabs else None)
    if layout.separator == "\t" and (tabs or layout.header or ".tsv" in reading.source.filename):
        reading.format = "tsv"
    else:
        reading.format = "csv" if layout.separator in (",", ";", "|") else "edgelist"
    table, census = _BodyReader(reading, layout), RowCensus(reading)
    for block in reading.source.blocks(layout.after):
        for rows in table.read(block):
            census.add(rows)
            yield rows
    yield from table.finish()
    census.check_comments()
    if layout.counts:
        census.declare_counts(*layout.counts)
    elif not layout.header and reading.options.header is None:
        census.doubt_first_row()


class _BodyReader:
    """Reads the rows below the header."""

    def __init__(self, reading: Reading, layout: TableLayout) -> None:
        self.reading, self.layout = reading, layout
        self.splitter = Splitter(reading.source, layout.separator, terminated=layout.terminated)
        self.judge, self.weights = RowJudge(reading, layout), WeightColumn(reading, layout)
        self.plain_codes: dict[str, int] = {}
        self.thousands_line = 0

    def read(self, block: Block) -> Iterator[Rows]:
        shape = self._shape() if block.data.endswith((b"\n", b"\r")) else None
        rows = shape and _numbered_rows(block, shape)
        if shape and rows is None:
            rows = self._named_rows(block, shape)
        if rows is None:
            yield from gathered(self._rows(block))
        elif len(rows):
            self.weights.saw(int(rows.lines[0]), given=rows.weights is not None)
            yield rows

    def finish(self) -> Iterator[Rows]:
        reading, header = self.reading, self.layout.header
        self.splitter.finish()
        self.weights.finish()
        if header and self.judge.header_came_again:
            reading.warn(header.line, "read as an edge, as its names come again; or use --header")
            source, target = (self._code(cell, header.line) for cell in header.cells[:2])
            yield from gathered([(source, target, None, header.line)])
        elif header:
            reading.remarks.insert(0, f"header on line {header.line} skipped")
        if self.thousands_line and any(map(_DOTTED_THOUSANDS.fullmatch, reading.vocabulary.texts)):
            raise reading.refusal(
                self.thousands_line,
                "a name that ends in .000 may be in thousands, like others here, or a whole "
                "number; write the names without points",
            )

    def _shape(self) -> Shape | None:
        """Describe the plain rows of this table, if the fast way can tell them."""
        layout, decimal = self.layout, self.weights.decimal
        if self.splitter.open_lines or layout.attributes or layout.separator not in " \t,;|":
            return None
        weight = layout.weight if layout.has_weight_column else None
        if weight is not None and decimal is None and layout.separator == ";":
            return None
        most = ANY_WIDTH if layout.any_width and layout.weight == weight else layout.width
        least = layout.width if layout.separator == BLANKS and not layout.any_width else 2
        return Shape(layout.ends, weight, least, most, layout.separator, "", decimal or ".")

    def _named_rows(self, block: Block, shape: Shape) -> Rows | None:
        """Read a regular block column by column, if none of its names calls for a closer look."""
        width = self.layout.width
        if max(shape.integers) >= width or self.layout.terminated or shape.decimal != ".":
            return None
        if (columns := regular_columns(block, self.layout.separator, width)) is None:
            return None
        weights = None
        if shape.weight is not None and (weights := plain_weights(columns[shape.weight])) is None:
            return None
        cells = list(chain.from_iterable(zip(*(columns[at] for at in shape.integers), strict=True)))
        codes = np.fromiter(map(self.plain_codes.get, cells, repeat(-1)), np.int64, len(cells))
        new = np.flatnonzero(codes < 0).tolist()
        if not all(_ORDINARY.fullmatch(cells[at]) and self.judge.is_plain(cells[at]) for at in new):
            return None
        codes[new] = [self._code(cells[at], block.first + at // 2) for at in new]
        return Rows(codes.reshape(-1, 2), block.first + np.arange(len(cells) // 2), weights)

    def _rows(self, block: Block) -> Iterator[Row]:
        (first, second), width = self.layout.ends, self.layout.width
        known, weight_of = self.plain_codes.get, self.weights.of_row
        for line, text, cells in self.splitter.rows(block.lines()):
            source = target = None
            # Most rows are of the usual width, between names that have passed every check.
            if len(cells) == width > max(first, second) and text[0] not in "#%/":
                source, target = known(cells[first]), known(cells[second])
            if source is None or target is None:
                if not self.judge.is_edge(line, text, cells):
                    continue
                source, target = self._code(cells[first], line), self._code(cells[second], line)
            yield source, target, weight_of(line, text, cells), line

    def _code(self, cell: str, line: int) -> int:
        if (code := self.plain_codes.get(cell)) is not None:
            return code
        name = vertex_name(cell)
        if not cell.isalnum():
            name = self._respelled(cell, name, line)
        code = self.reading.vocabulary.code(name)
        if self.judge.is_plain(cell):
            self.plain_codes[cell] = code
        return code

    def _respelled(self, cell: str, name: str, line: int) -> str:
        """Return the name as this table means it, with a warning if it may have been damaged."""
        reading, layout = self.reading, self.layout
        if _ROUNDED.fullmatch(cell):
            message = f"{shown(cell)} may be several long numbers that a spreadsheet has rounded"
            reading.warn(line, message, "rounded")
        elif cell.endswith(".000") and _DOTTED_THOUSANDS.fullmatch(cell):
            self.thousands_line = self.thousands_line or line
            if layout.separator == ";" or layout.decimal == ",":
                reading.warn(line, f"{shown(cell)} is read as {name}, not as thousands", "points")
        elif _CONTROL.search(name):
            message = f"the name {shown(name)} holds a line break or a control character"
            reading.warn(line, message, "control")
        elif _has_decimal_commas(layout, cell) and (whole := _WHOLE_WITH_COMMA.fullmatch(name)):
            return whole[1]
        elif layout.numeric and not isinstance(cell, Quoted):
            return commented[1] if (commented := _TRAILING_COMMENT.fullmatch(name)) else name
        return name


def _numbered_rows(block: Block, shape: Shape) -> Rows | None:
    numbers = scan(block, shape)
    return numbers and Rows(numbers.integers, numbers.lines, numbers.weights)


def _has_decimal_commas(layout: TableLayout, cell: str) -> bool:
    return layout.separator == ";" or (layout.separator != "," and not isinstance(cell, Quoted))
