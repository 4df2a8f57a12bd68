"""Parquet, tuned for speed at about the size that other writers give."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from screen._output.batches import as_table

_ROW_GROUP = 1 << 18


def write_batches(stream: Any, batches: Iterable[Any], metadata: Mapping[str, str]) -> None:
    with open_with_rows(stream, batches, metadata):
        pass


@contextmanager
def open_with_rows(stream: Any, batches: Iterable[Any], metadata: Mapping[str, str]) -> Iterator[int]:
    """Write the rows and give their number. The footer follows when the block ends."""
    tables = map(as_table, batches)
    first = next(tables)
    with _writer(stream, first.schema) as writer:
        waiting: list[pa.Table] = []
        rows = written = 0
        for table in filter(len, chain([first], tables)):
            waiting.append(table)
            rows += len(table)
            if rows - written >= _ROW_GROUP:
                writer.write_table(_joined(waiting))
                waiting, written = [], rows
        if waiting:
            writer.write_table(_joined(waiting))
        writer.add_key_value_metadata(metadata)
        yield rows


def _joined(tables: list[pa.Table]) -> pa.Table:
    return tables[0] if len(tables) == 1 else pa.concat_tables(tables).unify_dictionaries()


def _writer(stream: Any, schema: pa.Schema) -> pq.ParquetWriter:
    # Byte planes of floats compress where whole floats do not; row numbers rise in small steps.
    encodings = {field.name: "BYTE_STREAM_SPLIT" for field in schema if field.type == pa.float32()}
    encodings |= {field.name: "DELTA_BINARY_PACKED" for field in schema if field.type == pa.int64()}
    # Zeros scattered among the angles tempt LZ4 into many short matches; hurried zstd skips them.
    levels = {"contact_angle": -60} if "contact_angle" in encodings else {}
    return pq.ParquetWriter(
        stream,
        schema,
        compression=dict.fromkeys(schema.names, "lz4") | dict.fromkeys(levels, "zstd"),
        compression_level=levels,
        use_dictionary=[field.name for field in schema if field.name not in encodings],
        column_encoding=encodings,
        write_statistics=False,
        # Without Arrow's own schema, dictionary-encoded names read back as plain text.
        store_schema=False,
        # Long pages let the names that every solid repeats compress.
        max_rows_per_page=1 << 20,
    )
