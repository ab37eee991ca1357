"""Open a stream of any format: settle its vertices, then give its updates and queries."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...protocol.errors import BadInputError
from ...protocol.limits import MAX_VERTICES
from ..graphs.formats import start_reading
from ..graphs.load import load_graph, spec_of
from ..graphs.names import shown, vertex_name
from ..graphs.numbering import Numbering
from ..graphs.reading import CHUNK_ROWS, Reading, ReadOptions, Rows
from ..graphs.source import Block, Source, open_source, wide_encoding
from ..graphs.specs import Spec
from ..graphs.vertices import survey
from ..memory import graph_bytes, require_memory
from .events import Query, Updates
from .update_lines import ASK_ALL, ASK_PAIR, FORMAT, doubt_signs, has_marks, read_update_lines

_TABLES = ("edgelist", "csv", "tsv")
_GROWING_FORMATS = (FORMAT, *_TABLES, "konect", "adjlist")
_CONTENT_LINE = re.compile(rb"(?:^|[\r\n])[ \t]*[^\s#%][^\r\n]*[\r\n]")
_MOST_COMMENT_BYTES = 2**20
_VERTEX_HEADERS = ("vertex", "vertices", "node", "nodes", "name", "names", "id")


class _GrowingSource(Source):
    """Notes the number of a last line that has no line end, before anyone reads that line."""

    unfinished_line: int | None = None

    def blocks(self, after: int = 0, *, long_lines: bool = False) -> Iterator[Block]:
        for block in super().blocks(after, long_lines=long_lines):
            if not block.unfinished and not block.data.endswith((b"\n", b"\r")):
                self.unfinished_line = block.first
            yield block


@contextmanager
def _open_growing(name: str) -> Iterator[Source]:
    with open_source(name) as source:
        yield _GrowingSource(source.bytes, source.filename)


class StreamInput:
    """Iterate over it, once, for its updates and queries in their order.

    `first_warnings` are those of the look beforehand.
    """

    def __init__(
        self, reading: Reading, numbering: Numbering, first_warnings: Sequence[str] = ()
    ) -> None:
        self.reading, self.numbering, self.first_warnings = reading, numbering, first_warnings
        # A reader holds its rows to the range that the file declares.
        declared = reading.declared if isinstance(reading.declared, range) else None
        self._is_numbered = numbering.names is None and declared == range(numbering.n)

    def __iter__(self) -> Iterator[Updates | Query]:
        for rows in self.reading:
            signs = np.ones(len(rows), np.int8) if rows.signs is None else rows.signs
            start = 0
            # The signs of queries are the even ones.
            for row in np.flatnonzero(signs & 1 == 0).tolist():
                if start < row:
                    yield self._updates(rows, signs, slice(start, row))
                yield self._query(rows, signs, row)
                start = row + 1
            if start < len(rows):
                yield self._updates(rows, signs, slice(start, None))

    @property
    def unfinished_line(self) -> int | None:
        """The last line, once it is reached, if its writer may not be done with it."""
        source = self.reading.source
        may_grow = self.reading.format in _GROWING_FORMATS
        return source.unfinished_line if may_grow and isinstance(source, _GrowingSource) else None

    def name(self, vertex: int) -> str:
        return str(vertex) if self.numbering.names is None else self.numbering.names[vertex]

    def _updates(self, rows: Rows, signs: np.ndarray, part: slice) -> Updates:
        edges, lines = rows.ends[part], rows.lines[part]
        if not self._is_numbered:
            edges = self.reading.numbered(Rows(edges, lines), self.numbering)
        weights = None if rows.weights is None else rows.weights[part]
        return Updates(np.ascontiguousarray(edges, np.int32), signs[part], weights, lines)

    def _query(self, rows: Rows, signs: np.ndarray, row: int) -> Query:
        line = int(rows.lines[row])
        if signs[row] == ASK_ALL:
            return Query(line)
        u, v = self._updates(rows, signs, slice(row, row + 1)).edges[0].tolist()
        return Query(line, (u, v))


@contextmanager
def open_stream(name: str, options: ReadOptions, vertices: str | None) -> Iterator[StreamInput]:
    """Open a file, a pipe or a spec. A file is looked at first, unless `vertices` lists them."""
    if options.n is not None and not 1 <= options.n <= MAX_VERTICES:
        raise BadInputError(f"--n must be from 1 to {MAX_VERTICES}, not {options.n}")
    if vertices == name == "-":
        raise BadInputError("the updates and --vertices cannot both be standard input")
    numbering = None if vertices is None else _read_vertices(vertices, options.n)
    if spec := spec_of(name, options.n):
        if numbering is not None:
            raise BadInputError(f"{name} has its own vertices, so it takes no --vertices")
        yield _spec_input(name, spec, options)
    elif name != "-" and Path(name).is_file():
        options = replace(options, format=options.format or _file_format(name, options))
        numbering, warnings = (numbering, []) if numbering else _look_beforehand(name, options)
        with _open_growing(name) as source:
            yield StreamInput(_start(source, options), numbering, warnings)
    else:
        with _open_growing(name) as source:
            options = replace(options, format=options.format or _pipe_format(source, options))
            if options.format == FORMAT and numbering is None and options.n is None:
                raise _needs_vertices(source)
            reading = _start(source, options)
            yield StreamInput(reading, numbering or _pipe_vertices(reading))


def _start(source: Source, options: ReadOptions) -> Reading:
    if options.format != FORMAT:
        reading = start_reading(source, options)
        if reading.format in _TABLES and options.fields is None:
            doubt_signs(reading)
        return reading
    if options.fields is not None:
        raise BadInputError("--fields chooses the columns of a table, and updates have none")
    reading = Reading(source, options)
    reading.format = FORMAT
    reading.start(read_update_lines(reading))
    return reading


def _file_format(name: str, options: ReadOptions) -> str | None:
    """Tell updates from a graph. Only a list of edges can turn into updates further down."""
    if options.fields is not None:
        return None
    with open_source(name) as source:
        if _is_binary(source.bytes.peek(200)):
            return None
        trial = _try_reading(source, options)
    if trial is not None and trial.format not in _TABLES:
        return None
    with open_source(name) as source:
        blocks = source.blocks(long_lines=True)
        return FORMAT if any(has_marks(block.data) for block in blocks) else None


def _pipe_format(source: Source, options: ReadOptions) -> str | None:
    """Judge by what has arrived: its writer may be waiting for the answer to a query."""
    arrived = source.bytes.peek(1)
    while not _CONTENT_LINE.search(arrived) and len(arrived) < _MOST_COMMENT_BYTES:
        size, arrived = len(arrived), source.bytes.peek(len(arrived) + 1)
        if len(arrived) == size or _is_binary(arrived):
            break
    if _is_binary(arrived) or options.fields is not None:
        return None
    text = arrived.decode(wide_encoding(arrived) or "utf-8-sig", errors="replace")
    if has_marks(text.encode()):
        return FORMAT
    whole_lines = text[: text.rfind("\n") + 1] or text
    trial = _try_reading(Source.of_text(whole_lines, source.name), options)
    if trial is None or trial.format not in _TABLES or trial.remarks:
        return None
    if any(" " in name for name in trial.vocabulary.texts):
        return None
    trial.warnings.clear()
    doubt_signs(trial)
    source.warnings.extend(trial.warnings)
    return FORMAT


def _is_binary(start: bytes) -> bool:
    return b"\0" in start[:200] and wide_encoding(start) is None


def _try_reading(source: Source, options: ReadOptions) -> Reading | None:
    try:
        return start_reading(source, replace(options, weighted=False))
    except BadInputError:
        return None


def _look_beforehand(name: str, options: ReadOptions) -> tuple[Numbering, list[str]]:
    with open_source(name) as source:
        reading = _start(source, options)
        if reading.format == FORMAT:
            reading.start(map(_without_queries, iter(reading)))
        return survey(reading), reading.warnings


def _without_queries(rows: Rows) -> Rows:
    """A query changes nothing, so it cannot add a vertex."""
    assert rows.signs is not None
    kept = (rows.signs != ASK_ALL) & (rows.signs != ASK_PAIR)
    return rows if kept.all() else Rows(rows.ends[kept], rows.lines[kept])


def _pipe_vertices(reading: Reading) -> Numbering:
    if isinstance(reading.declared, range):
        return survey(reading)
    if reading.options.n is None:
        raise _needs_vertices(reading.source)
    return Numbering.of_count(reading.options.n)


def _needs_vertices(source: Source) -> BadInputError:
    return source.refusal(
        None,
        "a pipe cannot be looked at beforehand for its vertices: give --n N for the vertices "
        "0 to N−1, or --vertices FILE with a name on each line",
    )


def _read_vertices(path: str, n: int | None) -> Numbering:
    with open_source(path) as source:
        lines = [text.strip() for _, text in source.lines()]
    cells = [text for text in lines if text and not re.match(r"[#%](\s|$)", text)]
    if cells and cells[0].lower() in _VERTEX_HEADERS:
        del cells[0]
    numbering = Numbering.of_names(vertex_name(_unquoted(cell)) for cell in cells)
    if not numbering.n:
        raise source.refusal(None, "it names no vertices; put a name on each line")
    if n not in (None, numbering.n):
        first = shown(cells[0])
        raise source.refusal(
            None, f"it names {numbering.n:,} vertices from {first} on, not --n {n}"
        )
    return numbering


def _unquoted(cell: str) -> str:
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', cell)
    return quoted[1].replace('""', '"') if quoted else cell


def _spec_input(text: str, spec: Spec, options: ReadOptions) -> StreamInput:
    require_memory(graph_bytes(spec.n, spec.about_edges), "try a smaller graph, or a file")
    graph = load_graph(
        spec.build(),
        format=options.format,
        header=options.header,
        fields=options.fields,
        n=options.n,
    )
    numbering = Numbering.of_names(graph.names) if graph.names else Numbering.of_count(graph.n)
    reading = Reading(Source.of_text("", text), options)
    reading.format, reading.position = graph.format, "edge"
    codes = np.array([reading.vocabulary.code(name) for name in graph.names or ()], np.int64)

    def chunks() -> Iterator[Rows]:
        for start in range(0, len(graph.edges), CHUNK_ROWS):
            edges = graph.edges[start : start + CHUNK_ROWS]
            ends = codes[edges] if graph.names else edges.astype(np.int64)
            yield Rows(ends, np.arange(len(edges)) + start + 1)

    reading.start(chunks())
    return StreamInput(reading, numbering)
