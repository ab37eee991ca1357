"""Parquet tables, a batch of rows at a time."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ....protocol.arrays import Counts, Weights
from ....protocol.errors import BadInputError
from ..names import shown, vertex_name
from ..numbering import Codes
from ..reading import Reading, Rows
from ..unpack import check_growth, seekable
from .columns import cannot_be_ends, named_ends, named_weight
from .layout import given_columns

_BATCH_ROWS = 2**18
_BUFFER_BYTES = 2**20
# The shortest row of text, so that the limit on growth means the same here.
_ROW_BYTES = len("0 1\n")


def read_parquet(reading: Reading) -> Iterator[Rows]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    reading.position, done = "row", 0
    with ExitStack() as stack:
        file, size = seekable(reading.source.bytes, stack)
        try:
            table = pq.ParquetFile(
                file, buffer_size=_BUFFER_BYTES, pre_buffer=False, page_checksum_verification=True
            )
            about = table.metadata
            unpacked = sum(
                about.row_group(at).total_byte_size for at in range(about.num_row_groups)
            )
            check_growth(
                reading.source.name, "Parquet", size, max(unpacked, about.num_rows * _ROW_BYTES)
            )
            names = _chosen_columns(reading, table.schema_arrow.names)
            for batch in table.iter_batches(_BATCH_ROWS, columns=names, use_threads=False):
                lines = np.arange(done + 1, done + len(batch) + 1)
                ends = np.column_stack([_codes(reading, batch[name], lines) for name in names[:2]])
                weights = _weights(reading, batch[names[2]], lines) if len(names) > 2 else None
                yield Rows(ends, lines, weights)
                done += len(batch)
        except BadInputError:
            raise
        except (pa.ArrowException, OSError, ValueError) as error:
            cause = f"the Parquet data is damaged or cut short ({' '.join(str(error).split())})"
            raise reading.refusal(done and done + 1, cause) from None
        reading.check_count(done, about.num_rows, "rows", None)


def _chosen_columns(reading: Reading, names: list[str]) -> list[str]:
    columns = given_columns(reading, names, len(names))
    if not columns:
        ends = named_ends(names) or (0, 1)
        if not named_ends(names) and (len(names) not in (2, 3) or cannot_be_ends(names, ends)):
            raise reading.refusal(None, "choose two columns with --fields SOURCE,TARGET")
        weight = named_weight(names, ends)
        columns = [*ends] if weight is None else [*ends, weight]
    return [names[at] for at in columns]


def _codes(reading: Reading, column: Any, lines: Counts) -> Codes:
    import pyarrow as pa

    if column.null_count:
        raise reading.refusal(_first(column.is_null(), lines), "a source or a target is null")
    if pa.types.is_integer(column.type):
        numbers = column.to_numpy()
        if numbers.min(initial=0) < 0:
            row = (numbers < 0).argmax()
            raise reading.refusal(int(lines[row]), f"the vertex {numbers[row]} is negative")
        if numbers.max(initial=0) < 10**18:
            return numbers.astype(np.int64, copy=False)
    coded = column.dictionary_encode()
    names = [vertex_name(str(value)) for value in coded.dictionary.to_pylist()]
    codes = np.array([reading.vocabulary.code(name) for name in names], np.int64)
    return codes[coded.indices.to_numpy()]


def _weights(reading: Reading, column: Any, lines: Counts) -> Weights | None:
    import pyarrow as pa

    if not (pa.types.is_integer(column.type) or pa.types.is_floating(column.type)):
        return None
    weights = column.to_numpy(zero_copy_only=False).astype(np.float64)
    if not (finite := np.isfinite(weights)).all():
        value = shown(str(column[int(finite.argmin())]))
        reading.unusable_weight(_first(~finite, lines), f"the weight is {value}")
    return weights


def _first(marks: Any, lines: Counts) -> int:
    return int(lines[np.asarray(marks).argmax()])
