"""Tables that are not edge lists, though their first two columns could be read as one."""

import re

from ..names import is_number, shown
from ..reading import Reading
from .cells import BLANKS, Line, Quoted
from .numeric import are_whole

_UPDATE = re.compile(r"[+-]|\?|(add|del)\(.*", re.I)
_SEPARATOR_NAMES = {",": "commas", ";": "semicolons"}


def refuse_lookalikes(
    reading: Reading,
    sample: list[Line],
    names: list[str],
    ends: tuple[int, int],
    separator: str,
) -> None:
    if not sample:
        return
    first, rows = sample[0][0], [cells for _, cells in sample]
    bare = [
        [cells[at] for at in ends if at < len(cells) and not isinstance(cells[at], Quoted)]
        for cells in rows
    ]

    def refuse(line: int, what: str, remedy: str = "") -> ValueError:
        otherwise = "--fields 1,2 reads two columns as edges all the same"
        return reading.refusal(line, f"this looks like {what}; {remedy}{otherwise}")

    if _is_matrix(rows, names):
        raise refuse(first, "an adjacency matrix, not a list of edges")
    tagged = all(len(cells) > 2 and cells[0] == "e" and are_whole(cells[1:3]) for cells in rows)
    if tagged and separator == BLANKS:
        raise refuse(first, "DIMACS without its line 'p edge N M'", "use --fields 2,3, or ")
    if names:
        return
    for line, cells in sample:
        if _UPDATE.fullmatch(cells[0]) and (
            len(cells) != 2 or cells[0].endswith(tuple("(0123456789"))
        ):
            raise refuse(line, "a stream of updates", "`oneround stream` reads those, and ")
    if all(pair and pair[0].count("(") + pair[0].count("[") > _closed(pair[0]) for pair in bare):
        raise refuse(first, "pairs in brackets", "take the brackets out, or ")
    if (
        len(rows[0]) > 2
        and all(re.fullmatch(r"\w+-\w+,?", cell) for cell in rows[0])
        and len(rows) == 1
    ):
        raise refuse(first, "several edges on a line", "write one edge to a line, or ")
    widths = {len(cells) for cells in rows}
    attributes = any(cell.startswith("{") for cells in rows for cell in cells[2:3])
    numbers = all(cell.isdigit() for cells in rows for cell in cells)
    ragged = len(widths) > 1 and max(widths) > 3 and numbers and not attributes
    if ragged or all(cells[0].endswith(":") for cells in rows):
        line = next((line for line, cells in sample if len(cells) != len(rows[0])), first)
        remedy = "--format adjlist or --format metis reads such, and "
        raise refuse(line, "lists of neighbours, or rows of unequal length", remedy)
    if len(rows) <= 2 and min(widths) > 4:
        reading.warn(first, "only the first two cells of these long rows are read as an edge")
    for mark, word in _SEPARATOR_NAMES.items():
        inside = all(any(re.search(rf"{mark}\S", cell) for cell in pair) for pair in bare)
        if inside and reading.options.format != "tsv":
            reading.warn(first, f"{word} are read as part of names such as {shown(bare[0][0])}")
    if separator == BLANKS:
        for line, cells in sample:
            if len(cells) > 2 and re.fullmatch(r"<?-+>?", cells[1]):
                raise refuse(line, "an arrow between the ends", "use --fields 1,3, or ")
    if _may_be_signs(rows):
        reading.warn(first, "+1 and -1 are read as weights; with --format konect -1 deletes")


def _may_be_signs(rows: list[list[str]]) -> bool:
    thirds = {cell for cells in rows for cell in cells[2:3]}
    if thirds != {"1", "-1"}:
        return thirds == {"+1", "-1"}
    inserted = {frozenset(cells[:2]) for cells in rows if cells[2:3] == ["1"]}
    return any(frozenset(cells[:2]) in inserted for cells in rows if cells[2:3] == ["-1"])


def _closed(cell: str) -> int:
    return cell.count(")") + cell.count("]")


def _is_matrix(rows: list[list[str]], names: list[str]) -> bool:
    labels = [cells[0] for cells in rows]
    if len(names) > 2 and labels in (names[1 : len(labels) + 1], names[: len(labels)]):
        return len(labels) > 1 and all(is_number(cell) for cells in rows for cell in cells[1:])
    size = len(rows[0])
    if size < 3 or any(len(cells) != size for cells in rows):
        return False
    # A large matrix is only partly in the sample.
    if not (len(rows) == size or 100 < len(rows) < size):
        return False
    if not all(is_number(cell) for cells in rows for cell in cells):
        return False
    values = [[float(cell) for cell in cells[: len(rows)]] for cells in rows]
    if all(value in (0, 1) for row in values for value in row):
        return True
    symmetric = values == [list(column) for column in zip(*values, strict=True)]
    return (symmetric or size > 3) and not any(row[at] for at, row in enumerate(values))
