"""Parquet that any reader opens: plain and dictionary encodings only, compressed where that pays."""

import base64
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from screen._runtime.threads import feed_in_background
from screen._writing.batches import as_table

_ROW_GROUP = 1 << 18
_SAMPLE_ROWS = 1 << 13
# A ranking gives its rows in bursts, and the writer catches up while the next is computed.
_WAITING_GROUPS = 16
# Of the results in floats, only these repeat a value often enough to shrink.
_REPEATING = ("contact_angle", "solid_", "liquid_")


def write_batches(stream: Any, batches: Iterable[Any], metadata: Mapping[str, str]) -> None:
    with open_with_rows(stream, batches, metadata, ahead=_WAITING_GROUPS):
        pass


@contextmanager
def open_with_rows(stream: Any, batches: Iterable[Any], metadata: Mapping[str, str], ahead: int = 0) -> Iterator[int]:
    """Write the rows and give their number. The footer follows when the block ends.

    The batches may be made so many row groups `ahead` of the writing, which then has a thread of its own.
    """
    tables = map(_as_viewed_table, batches)
    first = next(tables)
    sizes: list[int] = []

    def write(group: list[pa.Table]) -> None:
        table = group[0] if len(group) == 1 else pa.concat_tables(group).unify_dictionaries()
        writer.write_table(table)
        sizes.append(len(table))

    with _writer(stream, first) as writer:
        feed_in_background(write, _row_groups(chain([first], tables)), ahead)
        writer.add_key_value_metadata({**metadata, **_arrow_schema(first.schema)})
        yield sum(sizes)


def _as_viewed_table(batch: Any) -> pa.Table:
    """Polars' text is encoded where it lies, without a copy."""
    if isinstance(batch, pl.DataFrame) and all(kind == pl.String or kind.is_numeric() for kind in batch.dtypes):
        return batch.to_arrow(compat_level=pl.CompatLevel.newest())
    return as_table(batch)


def _row_groups(tables: Iterable[pa.Table]) -> Iterator[list[pa.Table]]:
    waiting: list[pa.Table] = []
    rows = 0
    for table in filter(len, tables):
        waiting.append(table)
        rows += len(table)
        if rows >= _ROW_GROUP:
            yield waiting
            waiting, rows = [], 0
    if waiting:
        yield waiting


def _arrow_schema(schema: pa.Schema) -> dict[str, str]:
    """Parquet alone has no durations or time zones. Dictionaries are left out, so that names read back as text."""
    if not any(pa.types.is_temporal(kind) or pa.types.is_nested(kind) for kind in schema.types):
        return {}
    fields = [
        field.with_type(field.type.value_type).remove_metadata() if _is_coded(field) else field for field in schema
    ]
    return {"ARROW:schema": base64.b64encode(pa.schema(fields).serialize()).decode()}


def _is_coded(field: pa.Field) -> bool:
    return bool(pa.types.is_dictionary(field.type))


def _codec(field: pa.Field) -> str:
    if _is_coded(field):
        # Each solid repeats the liquids' codes, farther apart than Snappy looks back.
        return "zstd"
    return "none" if pa.types.is_floating(field.type) and not field.name.startswith(_REPEATING) else "snappy"


def _has_few_values(field: pa.Field, first: pa.Table) -> bool:
    """Whether a dictionary is worth its hashing. Ranks, and names that come in short runs, compress faster without."""
    if pa.types.is_floating(field.type) or field.name == "rank":
        return False
    if field.type != pa.string_view() or len(first) < _SAMPLE_ROWS:
        return True
    return 4 * pl.Series(first[field.name].slice(0, _SAMPLE_ROWS)).n_unique() <= _SAMPLE_ROWS


def _writer(stream: Any, first: pa.Table) -> pq.ParquetWriter:
    schema = first.schema
    return pq.ParquetWriter(
        stream,
        schema,
        use_dictionary=[field.name for field in schema if _has_few_values(field, first)],
        compression={field.name: _codec(field) for field in schema},
        # Without a count of nulls, fastparquet makes floats of these.
        write_statistics=[
            field.name for field in schema if pa.types.is_integer(field.type) or field.type == pa.bool_()
        ],
        store_schema=False,
        write_batch_size=1 << 13,
        # Long pages let the names that every solid repeats compress.
        max_rows_per_page=1 << 20,
    )
