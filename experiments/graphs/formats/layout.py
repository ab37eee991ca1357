"""Work out from the first rows of a table where its edges are."""

import re
from dataclasses import dataclass, field
from itertools import islice, takewhile
from operator import not_

from ..names import is_number, shown
from ..reading import Reading
from .cells import (
    BLANKS,
    COMMENT_MARKS,
    Line,
    Quoted,
    Splitter,
    column,
    is_decoration,
    split,
    usual_width,
)
from .columns import cannot_be_ends, is_weight_name, named_ends, named_weight
from .header import FirstRow, count_title_rows, judge_first_row, usual_ends
from .lookalikes import refuse_lookalikes
from .numeric import are_whole
from .separators import choose_separator
from .weights import decimal_mark, is_missing, is_weight

_SAMPLE_ROWS = 500
_SEPARATOR_LINE = re.compile(r'"?sep=([,;|\t ])"?[,;]*', re.I)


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
    ends: tuple[int, int] = (0, 1)
    weight: int | None = None
    width: int = 2
    any_width: bool = False
    decimal: str | None = None
    attributes: bool = False
    numeric: bool = False
    hashtags: bool = False
    sample: list[Line] = field(default_factory=list)

    @property
    def has_weight_column(self) -> bool:
        return self.weight is not None and self.weight < self.width

    @property
    def headless_top(self) -> int:
        """The line of the first row if there is no header, and otherwise 0."""
        return self.sample[0].line if self.sample and not self.header else 0


def find_layout(reading: Reading, separator: str | None) -> TableLayout:
    fields = _given_fields(reading)
    layout, comments = _sampled(reading, separator)
    _take_off_top(reading, layout, fields)
    layout.width = max(usual_width(layout.sample), 2)
    names = _column_names(layout, comments)
    if names and not _all_rows_are_wider(layout, len(names)):
        layout.width = max(len(names), 2)
    if fields:
        _take_fields(reading, layout, names, fields)
    else:
        _choose_ends(reading, layout, names)
        refuse_lookalikes(reading, layout.sample, names, layout.ends, layout.separator)
        _choose_weight(reading, layout, names)
    layout.any_width = bool(fields) or layout.attributes
    if layout.weight is not None:
        layout.decimal = decimal_mark(column(layout.sample, layout.weight))
    ends = [cell for at in layout.ends for cell in column(layout.sample, at)]
    layout.numeric = 2 * sum(map(is_number, ends)) > len(ends)
    return layout


def _take_off_top(reading: Reading, layout: TableLayout, fields: list[str]) -> None:
    """Take any title, and any header, out of the sample."""
    if not layout.sample:
        return
    if titles := count_title_rows(reading, layout.sample, layout.separator, fields):
        reading.tally["title line{s} skipped"] = titles
        del layout.sample[:titles]
        layout.after = layout.sample[0].line - 1
    kind = judge_first_row(reading, layout.sample, fields)
    if kind is FirstRow.EDGE:
        return
    first = layout.sample.pop(0)
    layout.after = first.line + sum(cell.count("\n") for cell in first.cells)
    if kind is FirstRow.COUNTS:
        layout.counts = first
    else:
        layout.header, layout.header_is_certain = first, kind is FirstRow.HEADER


def _sampled(reading: Reading, separator: str | None) -> tuple[TableLayout, list[str]]:
    """Return a layout with the first rows, and the comments above them."""
    source = reading.source
    lines, after = source.preview, 0
    if lines and (told := _SEPARATOR_LINE.fullmatch(lines[0])):
        separator, after = separator or told[1], 1
    numbered = [(line, text) for line, text in enumerate(lines, 1) if line > after and text]
    plain = (t for _, t in numbered if not is_decoration(t) and not t.startswith(COMMENT_MARKS))
    telling = list(islice(plain, 100)) or [text for _, text in numbered[:100]]
    terminated = all(text.rstrip().endswith(";") for text in telling)
    telling = [text[:2000].rstrip().rstrip(";") if terminated else text[:2000] for text in telling]
    separator = separator or choose_separator(telling, source.filename)
    layout, comments, marked = TableLayout(separator, after, terminated), [], []
    ended = ((line, f"{text}\n") for line, text in numbered)
    for line, text, cells in Splitter(source, separator, terminated=terminated).rows(ended):
        if not cells or is_decoration(text):
            continue
        if not text.lstrip().startswith(COMMENT_MARKS):
            layout.sample.append(Line(line, cells))
        else:
            marked.append(Line(line, cells))
            if not layout.sample:
                comments.append(text.strip())
        if len(layout.sample) == _SAMPLE_ROWS:
            break
    tagged = [row for row in marked if len(row.cells) > 1 and re.match(r"#\w", row.cells[0])]
    layout.hashtags = any(re.fullmatch(r"#\w+", cell) for cell in column(layout.sample + tagged, 1))
    if layout.hashtags:
        layout.sample = sorted(layout.sample + tagged)
    return layout, comments


def _column_names(layout: TableLayout, comments: list[str]) -> list[str]:
    """Return the header's cells, or those of a last comment that names the columns."""
    if layout.header is None:
        for separator in (layout.separator, BLANKS) if comments else ():
            cells = split(comments[-1].lstrip("#%/ "), separator) or []
            if len(cells) == layout.width and usual_ends(cells, layout.sample):
                return cells
        return []
    names = layout.header.cells
    if len(names) == 1:
        return []  # A title that --header has skipped.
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


def _choose_ends(reading: Reading, layout: TableLayout, names: list[str]) -> None:
    if ends := named_ends(names):
        layout.ends = ends
        if max(ends) > 1 and not named_ends(names, usual=True):
            _warn_of_guess(reading, layout, names)
    elif names:
        unnamed = next((at for at, name in enumerate(names) if name), 0)
        start = unnamed + (names[unnamed] == "Unnamed: 0")
        layout.ends = (start, start + 1)
        if len(names) < start + 2 or cannot_be_ends(names[start:], (0, 1)):
            raise reading.refusal(
                layout.header and layout.header.line,
                f"the header {shown(', '.join(names))} does not name a source and a target; "
                "choose two columns with --fields SOURCE,TARGET",
            )
        if len(names) > start + 3:
            _warn_of_guess(reading, layout, names)
    elif layout.sample:
        start = min(len(list(takewhile(not_, row.cells))) for row in layout.sample)
        layout.ends = (start, start + 1)
        if start:
            reading.warn(None, f"the first column is empty, so edges start in column {start + 1}")


def _warn_of_guess(reading: Reading, layout: TableLayout, names: list[str]) -> None:
    chosen = " and ".join(shown(names[at]) for at in layout.ends)
    reading.warn(None, f"{chosen} are taken for the ends; --fields chooses others")


def _choose_weight(reading: Reading, layout: TableLayout, names: list[str]) -> None:
    third = max(layout.ends) + 1
    thirds = column(layout.sample, third)
    if layout.separator == BLANKS and thirds and all(cell.startswith("{") for cell in thirds):
        layout.attributes = True
        return
    start = min(layout.ends) if names and not names[0] and third - min(layout.ends) == 2 else 0
    if len(names) > max(start + 2, third - 1):
        at = named_weight(names[start:], (layout.ends[0] - start, layout.ends[1] - start))
        layout.weight = None if at is None else at + start
    elif thirds or layout.width == 2:
        layout.weight = third
    if layout.weight is not None and not _holds_weights(reading, layout, layout.weight, names):
        layout.weight = None
    used = 2 + layout.has_weight_column
    reading.tally["column{s} ignored"] = max(layout.width - used, 0)


def _holds_weights(reading: Reading, layout: TableLayout, at: int, names: list[str]) -> bool:
    """Judge a column by its name and its first cells."""
    values = [cell for cell in column(layout.sample, at) if not is_missing(cell)]
    numbers, name = sum(map(is_weight, values)), "".join(names[at : at + 1])
    if name.lower() == "weight":
        return True
    if name:
        holds = numbers > 0 and (numbers == len(values) or is_weight_name(name))
        if holds:
            reading.remarks.append(f"weights from {shown(name)}")
        return holds
    if values and not numbers and at < layout.width:
        reading.warn(None, f"column {at + 1} is text, and ignored; --fields chooses columns")
        return False
    return True


def _given_fields(reading: Reading) -> list[str]:
    fields = reading.options.fields
    if fields is None:
        return []
    given = split(fields, ",") or [] if isinstance(fields, str) else [str(f) for f in fields]
    if len(given) not in (2, 3) or len(set(given)) < len(given) or not all(given):
        raise reading.refusal(
            None, f"--fields takes different columns as SOURCE,TARGET[,WEIGHT], not {fields!r}"
        )
    return given


def _take_fields(
    reading: Reading, layout: TableLayout, names: list[str], fields: list[str]
) -> None:
    widest = max([len(names), *(len(row.cells) for row in layout.sample)])
    columns = given_columns(reading, names, widest)
    layout.ends = (columns[0], columns[1])
    layout.weight = columns[2] if len(columns) > 2 else None


def given_columns(reading: Reading, names: list[str], widest: int) -> list[int]:
    lowered = [name.strip().lower() for name in names]
    columns = []
    for given in _given_fields(reading):
        if given in names:
            columns.append(names.index(given))
        elif given.lower() in lowered:
            columns.append(lowered.index(given.lower()))
        elif are_whole([given]) and len(given) < 9 and 1 <= int(given) <= max(widest, 2):
            columns.append(int(given) - 1)
        else:
            known = ", ".join(map(shown, names[:20])) or f"numbered 1 to {widest}, with no header"
            raise reading.refusal(None, f"--fields: no column {shown(given)}; they are {known}")
    if len(set(columns)) < len(columns):
        raise reading.refusal(None, "--fields names one column twice")
    return columns
