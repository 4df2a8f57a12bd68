"""Parquet, tuned for speed at about the size that other writers give."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from screen._writing.batches import as_table

_ROW_GROUP = 1 << 18


class _Storage(NamedTuple):
    encoding: str | None  # None is a dictionary
    codec: str
    level: int | None = None


# Floats are split into byte planes, of which LZ4 shrinks the exponents. For two columns that is not worth its time.
_TUNED = {
    # Scattered zeros tempt LZ4 into many short matches, which a hurried zstd skips.
    "contact_angle": _Storage("BYTE_STREAM_SPLIT", "zstd", -60),
    # It spans many powers of two, so it would shrink by only a tenth.
    "interfacial_tension": _Storage("PLAIN", "none"),
}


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


def _storage(field: pa.Field) -> _Storage:
    if pa.types.is_dictionary(field.type):
        return _Storage(None, "zstd", 1)
    if field.type == pa.float32():
        return _TUNED.get(field.name, _Storage("BYTE_STREAM_SPLIT", "lz4"))
    return _Storage("DELTA_BINARY_PACKED" if field.type == pa.int64() else None, "lz4")


def _writer(stream: Any, schema: pa.Schema) -> pq.ParquetWriter:
    storage = {field.name: _storage(field) for field in schema}
    return pq.ParquetWriter(
        stream,
        schema,
        use_dictionary=[name for name, stored in storage.items() if stored.encoding is None],
        column_encoding={name: stored.encoding for name, stored in storage.items() if stored.encoding},
        compression={name: stored.codec for name, stored in storage.items()},
        compression_level={name: stored.level for name, stored in storage.items() if stored.level},
        write_statistics=False,
        # Without Arrow's own schema, dictionary-encoded names read back as plain text.
        store_schema=False,
        # Long pages let the names that every solid repeats compress.
        max_rows_per_page=1 << 20,
    )
