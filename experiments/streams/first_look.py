"""What must be known before the pass: whether a text is update lines, and which its vertices are.

Only a list of edges can turn into update lines further down. One mark anywhere makes it so.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...protocol.errors import BadInputError
from ..graphs.formats import read_header, settle_format, start_reading
from ..graphs.formats.updates import doubt_signs, has_marks, read_updates
from ..graphs.numbering import Numbering, distinct
from ..graphs.reading import Reading, ReadOptions
from ..graphs.source import Block, Source, open_source, wide_encoding
from ..graphs.vertices import named_codes, settle_vertices

UPDATES, TABLES = "updates", ("edgelist", "csv", "tsv")

_CONTENT_LINE = re.compile(rb"(?:^|[\r\n])[ \t]*[^\s#%][^\r\n]*[\r\n]")
_MOST_COMMENT_BYTES = 2**20
_PLAIN_NAME = re.compile(r"\w[\w.:@-]*")


class StreamSource(Source):
    """Notes a last line that has no line end. With `ends_at_marks` it stops short of any mark."""

    unfinished_line: int | None = None
    ends_at_marks = False

    def blocks(self, after: int = 0, *, long_lines: bool = False) -> Iterator[Block]:
        for block in super().blocks(after, long_lines=long_lines):
            if self.ends_at_marks and has_marks(block.data):
                self._ahead.appendleft(block)
                return
            if not block.unfinished and not block.data.endswith((b"\n", b"\r")):
                self.unfinished_line = block.first
            yield block

    def starts_with_marks(self) -> bool:
        return any(has_marks(block.data) for block in self._ahead)

    def skip_to_marks(self) -> bool:
        """Pass over the blocks that have no mark, and say whether any block is left."""
        self.ends_at_marks = True
        for _ in self.blocks(long_lines=True):
            pass
        self.ends_at_marks = False
        return bool(self._ahead)


@contextmanager
def open_stream_source(name: str) -> Iterator[StreamSource]:
    with open_source(name) as source:
        yield StreamSource(source.bytes, source.filename)


def start_stream(reading: Reading) -> Reading:
    if read_header(reading).format in TABLES and reading.options.fields is None:
        doubt_signs(reading)
    return reading


def look_at_file(
    name: str, options: ReadOptions, listed: Numbering | None
) -> tuple[ReadOptions, Numbering, list[str]]:
    """Settle the format and the vertices in one reading. Return its warnings too."""
    as_updates = replace(options, format=UPDATES)
    with open_stream_source(name) as source:
        undecided = not (options.format or options.fields or _is_binary(source.bytes.peek(200)))
        try:
            reading = settle_format(source, options)
            undecided = undecided and reading.format in TABLES
            if listed:
                return as_updates if undecided and source.skip_to_marks() else options, listed, []
            if undecided and source.starts_with_marks():
                options, undecided, reading = as_updates, False, settle_format(source, as_updates)
            source.ends_at_marks = undecided
            named = named_codes(start_stream(reading))
        except BadInputError:
            if undecided and source.skip_to_marks():
                return look_at_file(name, as_updates, listed)
            raise
        if undecided and source.skip_to_marks():
            if not _reads_as_updates(reading):
                return look_at_file(name, as_updates, None)
            reading.start(read_updates(reading, at_top=False))
            options, named = as_updates, distinct([named, named_codes(reading)])
        return options, settle_vertices(reading, named), reading.warnings


def _reads_as_updates(table: Reading) -> bool:
    """Would the lines so far have named the same vertices, had they been read as updates?"""
    only_a_header = all(remark.startswith("header on line") for remark in table.remarks)
    plain = all(map(_PLAIN_NAME.fullmatch, table.vocabulary.texts))
    return only_a_header and plain and table.declared is None and not table.warnings


def pipe_format(source: Source, options: ReadOptions) -> str | None:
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
        return UPDATES
    whole_lines = text[: text.rfind("\n") + 1] or text
    try:
        trial = start_reading(
            Source.of_text(whole_lines, source.name), replace(options, weighted=False)
        )
    except BadInputError:
        return None
    if trial.format not in TABLES or trial.remarks or " " in "".join(trial.vocabulary.texts):
        return None
    trial.warnings.clear()
    doubt_signs(trial)
    source.warnings.extend(trial.warnings)
    return UPDATES


def _is_binary(start: bytes) -> bool:
    return b"\0" in start[:200] and wide_encoding(start) is None
