"""The Arrow IPC file format."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import polars as pl
import pyarrow as pa

from screen._writing.batches import as_table


def write_batches(stream: Any, batches: Iterable[pl.DataFrame], metadata: Mapping[str, str]) -> None:
    tables = (as_table(pl.DataFrame([column.cast(_uncoded(column.dtype)) for column in batch])) for batch in batches)
    first = next(tables)
    with pa.ipc.new_file(stream, first.schema.with_metadata(metadata)) as writer:
        for table in chain([first], tables):
            writer.write_table(table)


def _uncoded(kind: Any) -> Any:
    """A file holds one dictionary for a column, and each batch of categories would bring its own."""
    if kind == pl.Categorical:
        return pl.String
    if isinstance(kind, pl.List):
        return pl.List(_uncoded(kind.inner))
    if isinstance(kind, pl.Array):
        return pl.Array(_uncoded(kind.inner), kind.size)
    if isinstance(kind, pl.Struct):
        return pl.Struct({field.name: _uncoded(field.dtype) for field in kind.fields})
    return kind
