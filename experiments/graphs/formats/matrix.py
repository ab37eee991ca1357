"""Adjacency matrices as text: a row for each vertex, with or without labels."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, takewhile
from operator import not_

import numpy as np

from ..names import is_number, shown, vertex_name
from ..numbering import distinct
from ..reading import Reading, Row, Rows, gathered
from .cells import BLANKS, COMMENT_MARKS, Line, is_decoration
from .columns import is_weight_name, named_ends
from .layout import TableLayout
from .row_kinds import TOTAL
from .weights import decimal_mark, is_missing, parse_weight

_TITLE_ROWS = 20
_WORDS = {
    "true": 1.0,
    "yes": 1.0,
    "x": 1.0,
    "false": 0.0,
    "no": 0.0,
    ".": 0.0,
    "inf": 0.0,
    "∞": 0.0,
}
_COLUMN_AFFIXES = re.compile(r"^(Var|V|X|\[,)|\]$")


@dataclass(frozen=True)
class MatrixLayout:
    """In the first few `rows`, `n` entries start in column `start`, after any label.

    `order` lists the file's columns, if they had to be rearranged for that.
    """

    n: int
    start: int
    rows: list[Line]
    header: Line | None = None
    has_row_labels: bool = False
    order: list[int] | None = None

    @property
    def column_labels(self) -> list[str]:
        return _without_total(self.header.cells)[-self.n :] if self.header else []

    @property
    def row_labels(self) -> list[str]:
        return [row.cells[self.start - 1] for row in self.rows] if self.has_row_labels else []

    @property
    def labels_agree(self) -> bool:
        rows = set(map(vertex_name, self.row_labels))
        return len(rows) > 1 and rows <= set(map(vertex_name, self.column_labels))


def find_matrix(reading: Reading, layout: TableLayout) -> MatrixLayout | None:
    """Return where the matrix is, if the table is one. Refuse it if it may as well hold edges."""
    told, sample = reading.format == "matrix", layout.sample
    if not told and all(len(row.cells) < 3 for row in sample):
        return None
    whole = reading.source.preview_is_whole and not layout.sample_is_full
    squares = []
    for top, (_, cells) in enumerate(sample[:_TITLE_ROWS]):
        for matrix in chain(_rearranged(sample[top:]), _arrangements(sample[top:])):
            square = len(matrix.rows) == matrix.n or (
                not whole and len(matrix.rows) < matrix.n > 20
            )
            if _is_matrix(matrix, square) or (told and square):
                reading.tally["title line{s} skipped"] = top
                return matrix
            squares += [matrix] * square
        if not _may_be_title(list(filter(None, cells)), sample[top + 1 :]):
            break
    if told:
        raise reading.refusal(
            sample[0].line if sample else None,
            "expected a square matrix of numbers, with or without labels",
        )
    if doubtful := next(filter(_may_be_matrix, squares), None):
        raise reading.refusal(
            doubtful.rows[0].line,
            "this may be an adjacency matrix or a list of edges; use --format matrix for the one, "
            "or --fields 1,2,3 for the other",
        )
    return None


def read_matrix(reading: Reading, layout: TableLayout, matrix: MatrixLayout) -> Iterator[Rows]:
    reading.format = "matrix"
    reading.check_size(matrix.n, matrix.rows[0].line)
    labels = matrix.column_labels
    # Where pandas or R has numbered one side, the other has the names.
    if matrix.has_row_labels and not matrix.labels_agree and not _is_count(matrix.row_labels):
        labels = []
    if matrix.header or matrix.has_row_labels:
        reading.remarks.append(f"labels from the first {'row' if labels else 'column'}")
    if labels:
        codes = _codes(reading, labels, matrix.header.line if matrix.header else None)
    elif not matrix.has_row_labels:
        codes, reading.declared = np.arange(matrix.n), range(matrix.n)
    else:
        codes = None
    met: list[str] = []
    chunks = gathered(_entries(reading, layout, matrix, met))
    if codes is None:
        # The first row's neighbours have their names only once the last row has been read.
        chunks = list(chunks)
        codes = _codes(reading, met, None)
    for rows in chunks:
        yield Rows(codes[rows.ends], rows.lines, rows.weights)


def _codes(reading: Reading, labels: list[str], line: int | None) -> np.ndarray:
    codes = np.array([reading.vocabulary.code(vertex_name(label)) for label in labels], np.int64)
    reading.declared = distinct([codes])
    if len(reading.declared) < len(codes):
        twice = labels[int((codes == np.sort(codes)[np.diff(np.sort(codes)).argmin()]).argmax())]
        raise reading.refusal(line, f"two vertices of the matrix have the label {shown(twice)}")
    return codes


def _entries(
    reading: Reading, layout: TableLayout, matrix: MatrixLayout, met: list[str]
) -> Iterator[Row]:
    """Yield the entries that are not zero, by their places. Add each row's label to `met`."""
    n, start, splitter = matrix.n, matrix.start, layout.splitter(reading)
    places = {vertex_name(label): at for at, label in enumerate(matrix.column_labels)}
    by_label, header = matrix.labels_agree, matrix.header.cells if matrix.header else []
    sampled = (cell for row in matrix.rows for cell in row.cells[start:] if len(cell) > 1)
    decimal = decimal_mark(sampled) or ("," if layout.separator == ";" else ".")
    totals = len(header) > len(_without_total(header))
    for line, text, cells in splitter.rows(reading.source.lines(matrix.rows[0].line - 1)):
        if matrix.order and cells:
            cells = [_cell(cells, at) for at in matrix.order]
        label = "".join(cells[start - 1 : start]) if matrix.has_row_labels else ""
        is_vertex = by_label and vertex_name(label) in places
        if not cells or is_decoration(text) or (cells == header and not _are_entries(cells)):
            continue
        if not is_vertex and text.lstrip().startswith(COMMENT_MARKS):
            continue
        if len(met) == n and TOTAL.fullmatch(next(filter(None, cells))):
            reading.tally["row{s} of totals skipped"] += 1
            continue
        if len(met) == n:
            raise reading.refusal(line, f"the matrix has {n:,} columns, and this is one row more")
        if by_label and not is_vertex:
            raise reading.refusal(line, f"the row {shown(label)} has no column, or comes twice")
        row = places.pop(vertex_name(label)) if by_label else len(met)
        met.append(label)
        entries = cells[start : start + n]
        # Empty cells at the end of a row are not kept, and the lower half of a matrix is enough.
        filled = layout.separator != BLANKS and text.count(layout.separator) >= start + n - 1
        halved = len(entries) in (row, row + 1) and len(matrix.rows[0].cells) < start + n
        if len(cells) > start + n + totals or not (len(entries) == n or filled or halved):
            found = len(cells) - start - totals
            raise reading.refusal(line, f"this row of the matrix has {found:,} entries, not {n:,}")
        for at in [at for at, cell in enumerate(entries) if cell != "0"]:
            if (value := _value(entries[at], decimal)) is None:
                raise reading.refusal(line, f"the entry {shown(entries[at])} is not a number")
            if value:
                yield row, at, None if value == 1 else value, line
    splitter.finish()
    if len(met) < n:
        raise reading.refusal(
            None, f"the matrix has {n:,} columns and {len(met):,} rows: is it cut short?"
        )


@lru_cache(maxsize=4096)
def _value(cell: str, decimal: str = "") -> float | None:
    if is_missing(cell):
        return 0.0
    weight = parse_weight(cell, decimal or decimal_mark([cell]) or ".")
    return _WORDS.get(cell.lower()) if weight is None else weight


def _are_entries(cells: list[str]) -> bool:
    return all(_value(cell) is not None for cell in cells)


def _without_total(header: list[str]) -> list[str]:
    return header[:-1] if len(header) > 3 and TOTAL.fullmatch(header[-1]) else header


def _is_count(labels: list[str]) -> bool:
    """Tell the labels that pandas or R gives to rows or columns that have none."""
    numbers = [parse_weight(_COLUMN_AFFIXES.sub("", label), ".") for label in labels]
    return any(numbers == list(range(first, first + len(labels))) for first in (0, 1))


def _may_be_title(cells: list[str], below: list[Line]) -> bool:
    width = max((len(row.cells) for row in below[:_TITLE_ROWS]), default=0)
    if _are_entries(cells[-2:]) and len(cells) < 3:
        # The size, as `n` or `n n`.
        return len(set(cells)) == 1 and width > 2
    is_row = len(cells) > 2 and (len(cells) in (width - 1, width) or _are_entries(cells[1:]))
    return not is_row and not named_ends(cells, usual=True)


def _arrangements(rows: list[Line]) -> Iterator[MatrixLayout]:
    """Yield each way to see these rows as labels around a block of entries."""
    if len(rows) > 3 and TOTAL.fullmatch(next(filter(None, rows[-1].cells), "")):
        rows = rows[:-1]
    top, names = rows[0], _without_total(rows[0].cells)
    body = [row for row in rows[1:] if row.cells != top.cells or _are_entries(row.cells)]
    margin = min(len(list(takewhile(not_, row.cells))) for row in rows)
    width = max(len(row.cells) for row in rows)
    firsts = ["".join(row.cells[margin : margin + 1]) for row in body]
    corner = "".join(names[margin : margin + 1])
    found = []
    if body and all(firsts) and (len(set(firsts)) == len(firsts) or not _are_entries(firsts)):
        # R leaves out the corner above the rows' labels.
        cornerless = bool(corner) and width > len(top.cells)
        if cornerless or not is_number(corner) or _is_count(names[margin + 1 :]):
            found.append(
                MatrixLayout(len(names) - margin - 1 + cornerless, margin + 1, body, top, True)
            )
    if body and len(names) == width and all(names[margin:]):
        found.append(MatrixLayout(width - margin, margin, body, top))
    if not any(_are_entries([cell]) and cell.lower() != "x" for cell in [corner, *firsts]):
        found.append(MatrixLayout(width - margin - 1, margin + 1, rows, None, True))
    found.append(MatrixLayout(width - margin, margin, rows))
    for matrix in found:
        labels = matrix.column_labels
        named = not _are_entries(labels)
        entries = [_are_entries(row.cells[matrix.start :][:200]) for row in matrix.rows[:20]]
        # Names that agree are telling enough for a bad entry to be refused as one.
        fits = 2 * sum(entries) > len(entries) if named and matrix.labels_agree else all(entries)
        if (
            matrix.n > 0
            and fits
            and (named or not labels or matrix.labels_agree or _is_count(labels))
        ):
            yield matrix


def _rearranged(rows: list[Line]) -> Iterator[MatrixLayout]:
    """Yield the matrix whose rows have their labels in a later column, or notes beside them."""
    header, body = rows[0].cells, rows[1:]
    names, width = set(header), max(len(row.cells) for row in rows)
    columns = [
        [_cell(row.cells, at) for row in body] for at in range(width if len(body) > 2 else 0)
    ]
    texts = [at for at, cells in enumerate(columns) if not _are_entries(cells[:20])]
    for labels in [at for at in texts if names.issuperset(columns[at])][:1]:
        named = set(columns[labels])
        order = [
            labels,
            *(at for at, name in enumerate(header) if name in named or (name and at not in texts)),
        ]
        if order == list(range(labels, width)) or not all(
            _are_entries(columns[at][:20]) for at in order[1:3]
        ):
            return
        top, *below = (Line(line, [_cell(cells, at) for at in order]) for line, cells in rows)
        yield MatrixLayout(len(order) - 1, 1, below, top, True, order)


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _values(matrix: MatrixLayout) -> np.ndarray:
    """Return the entries of the first rows."""
    values = np.zeros((len(matrix.rows), matrix.n))
    for at, row in enumerate(matrix.rows):
        entries = row.cells[matrix.start : matrix.start + matrix.n]
        values[at, : len(entries)] = [_value(cell) or 0 for cell in entries]
    return values


def _traits(matrix: MatrixLayout) -> tuple[bool, bool, bool, bool]:
    """Tell if the first rows are of 0 and 1, mostly 0, symmetric, and 0 on the diagonal."""
    values = _values(matrix)
    size = min(values.shape)
    corner = values[:size, :size]
    binary, sparse = np.isin(values, (0, 1)).all(), 2 * np.count_nonzero(values) < values.size
    return bool(binary), bool(sparse), bool((corner == corner.T).all()), not corner.diagonal().any()


def _is_matrix(matrix: MatrixLayout, square: bool) -> bool:
    """The fewer labels and columns there are, the more the entries must tell."""
    n, labels = matrix.n, matrix.column_labels
    if not (square or matrix.labels_agree):
        # Nothing but 0 and 1 is a matrix that has lost rows, or has too many.
        plain = not matrix.header and not matrix.has_row_labels
        return n > 3 and len(matrix.rows) > 2 and plain and _traits(matrix)[0]
    binary, sparse, symmetric, hollow = _traits(matrix)
    simple, named = symmetric and hollow, not _are_entries(labels)
    if matrix.header and matrix.has_row_labels:
        corner = matrix.header.cells[matrix.start - 1]
        if is_number(corner) and len(matrix.header.cells) == matrix.start + n:
            return square and n > 2 and matrix.labels_agree and binary
        if matrix.labels_agree:
            return (square and (n > 3 or simple or (binary and not corner))) or (named and n > 2)
        pairs = zip(labels, matrix.row_labels, strict=False)
        alike = all(above.casefold() == beside.casefold() for above, beside in pairs)
        if not (alike or _is_count(labels) or _is_count(matrix.row_labels)):
            return False
    if named_ends(labels, usual=True):
        return n > 2 and simple and not any(map(is_weight_name, labels))
    if n == 3:
        return (simple and binary) or (
            (simple or (binary and hollow)) and (named or matrix.has_row_labels)
        )
    return n > 3 and (binary or hollow or symmetric or (sparse and not named))


def _may_be_matrix(matrix: MatrixLayout) -> bool:
    """Tell a square that is refused from one that is read as edges, as most small ones are."""
    if named_ends(labels := matrix.column_labels) or any(map(is_weight_name, labels)):
        return False
    if matrix.n != 3 or matrix.header or matrix.has_row_labels:
        return matrix.n > 4 and not (
            matrix.header and matrix.has_row_labels and not _is_count(labels)
        )
    binary, _, symmetric, hollow = _traits(matrix)
    return binary or (symmetric and hollow)
