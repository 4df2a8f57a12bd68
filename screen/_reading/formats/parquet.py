"""Ranges of rows from a Parquet file or a folder of them, local or behind a URL.

PyArrow decodes in batches of any size and survives any damage. Polars is faster, but holds whole row groups and can
abort the process on a damaged page header, so it gets only the long ranges, where its speed tells.
"""

import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import unquote

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from screen._reading.formats.damage import refusing_damage
from screen._runtime.errors import counted, quoted, some
from screen._runtime.storage import is_url, locate
from screen._substances.reading import Reading

_LEAST_BATCH_ROWS, _MOST_BATCH_ROWS = 1 << 16, 1 << 20
_LONG_RANGE_ROWS = 250_000
_BUFFER_BYTES = 1 << 20
_MOST_CURSORS = 4


class _Part(NamedTuple):
    path: str
    first_row: int
    group_rows: tuple[int, ...]
    partitions: dict[str, str]  # from folders named key=value


@dataclass
class _Cursor:
    """A read in progress. Going on from here spares decoding a huge row group from its start again."""

    position: int
    batches: Iterator[pl.DataFrame]
    pending: pl.DataFrame | None = None


class ParquetFiles:
    def __init__(self, location: str, reading: Reading) -> None:
        self._location = location if is_url(location) else os.path.abspath(os.path.expanduser(location))
        self._reading = reading
        self._parts: list[_Part] = []
        self.rows = 0
        self.rewind()
        with refusing_damage("Parquet", reading):
            self.schema = self._survey()
        self._largest_group = max((rows for part in self._parts for rows in part.group_rows), default=0)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_cursors", "_lock", "_filesystem")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.rewind()

    def rewind(self) -> None:
        """Let go of the open files."""
        self._cursors: dict[tuple[str, ...], _Cursor] = {}
        self._lock = threading.Lock()
        self._filesystem: Any = None

    def head(self, rows: int) -> pl.DataFrame:
        """The first rows of every column, decoding no more than those."""
        pieces = [pl.DataFrame(schema=self.schema)]
        with refusing_damage("Parquet", self._reading):
            for batch in self._batches(0, self.schema.names(), rows):
                pieces.append(batch)
                if sum(map(len, pieces)) >= rows:
                    break
        return pl.concat(pieces).head(rows)

    def read(self, start: int, stop: int, columns: Sequence[str]) -> pl.DataFrame:
        if not columns:
            return pl.DataFrame(height=stop - start)
        if start == stop:
            return pl.DataFrame(schema={name: self.schema[name] for name in columns})
        with refusing_damage("Parquet", self._reading):
            is_long = stop - start >= max(_LONG_RANGE_ROWS, self._largest_group) and not is_url(self._location)
            pieces = self._by_polars(start, stop, columns) if is_long else self._by_cursor(start, stop, columns)
        return pl.concat(pieces, rechunk=False)

    def _by_polars(self, start: int, stop: int, columns: Sequence[str]) -> list[pl.DataFrame]:
        pieces = []
        for part in self._parts:
            first, last = max(start - part.first_row, 0), min(stop - part.first_row, sum(part.group_rows))
            if first < last:
                self._check_unchanged(part, pq.ParquetFile(part.path))
                file = pl.scan_parquet(part.path, glob=False, hive_partitioning=False)
                stored = file.select(pl.selectors.by_name(columns, require_all=False)).slice(first, last - first)
                pieces.append(self._aligned(stored.collect(), last - first, part, columns))
        return pieces

    def _by_cursor(self, start: int, stop: int, columns: Sequence[str]) -> list[pl.DataFrame]:
        key = tuple(columns)
        group_start = self._group_start(start)
        # A cursor is taken out while in use, so threads never share one.
        with self._lock:
            cursor = self._cursors.pop(key, None)
        if cursor is None or not group_start <= cursor.position <= start:
            batch_rows = min(max(stop - start, _LEAST_BATCH_ROWS), _MOST_BATCH_ROWS)
            cursor = _Cursor(group_start, self._batches(group_start, columns, batch_rows))
        pieces = list(_advance(cursor, start, stop))
        if stop < self.rows:
            with self._lock:
                self._cursors[key] = cursor
                if len(self._cursors) > _MOST_CURSORS:
                    del self._cursors[next(iter(self._cursors))]
        return pieces

    def _survey(self) -> pl.Schema:
        """Read every footer, and return the columns that the files have between them."""
        self._filesystem, root = locate(self._location)
        empties = []
        for path in self._paths(root):
            with self._filesystem.open_input_file(path) as source:
                file = pq.ParquetFile(source)
                group_rows = _group_rows(file)
                folders = path[len(root) :].split("/")[:-1]
                partitions = dict(unquote(folder).split("=", 1) for folder in folders if "=" in folder)
                empty = pl.DataFrame(_no_rows(file.schema_arrow))
            empties.append(empty.hstack([pl.Series(key, dtype=pl.String) for key in partitions if key not in empty]))
            self._parts.append(_Part(path, self.rows, group_rows, partitions))
            self.rows += sum(group_rows)
        schema = pl.concat(empties, how="diagonal_relaxed").schema
        if patchy := [quoted(name) for name in schema if any(name not in empty for empty in empties)]:
            self._reading.note("parts", f"only some of the files have {some(patchy)}; the others get nulls.")
        self._reading.facts["format"] = f"Parquet, {counted(len(self._parts), 'file')}"
        return schema

    def _paths(self, root: str) -> list[str]:
        if self._filesystem.get_file_info(root).type != fs.FileType.Directory:
            return [root]
        paths = sorted(
            entry.path
            for entry in self._filesystem.get_file_info(fs.FileSelector(root, recursive=True))
            if entry.is_file
            and entry.path.lower().endswith((".parquet", ".pq"))
            and not any(part.startswith((".", "_")) for part in entry.path[len(root) :].split("/"))
        )
        if not paths:
            raise self._reading.error("the folder holds no .parquet files. Give the path of one file instead.")
        return paths

    def _group_start(self, row: int) -> int:
        part = next(part for part in reversed(self._parts) if part.first_row <= row)
        start = part.first_row
        for rows in part.group_rows:
            if start + rows > row:
                break
            start += rows
        return start

    def _batches(self, start: int, columns: Sequence[str], batch_rows: int) -> Iterator[pl.DataFrame]:
        """The rows from `start`, where a row group begins, to the end."""
        self._filesystem = self._filesystem or locate(self._location)[0]
        for part in self._parts:
            if part.first_row + sum(part.group_rows) <= start:
                continue
            with self._filesystem.open_input_file(part.path) as source:
                file = pq.ParquetFile(source, buffer_size=_BUFFER_BYTES, pre_buffer=False)
                self._check_unchanged(part, file)
                stored = [name for name in columns if name in file.schema_arrow.names]
                first_row = part.first_row
                for group, rows in enumerate(part.group_rows):
                    if first_row >= start:
                        for batch in file.iter_batches(batch_rows, [group], stored):
                            # Parquet does not promise that text is UTF-8, and Polars relies on it.
                            batch.validate(full=True)
                            table = pl.DataFrame(batch.replace_schema_metadata())
                            yield self._aligned(table, batch.num_rows, part, columns)
                    first_row += rows

    def _check_unchanged(self, part: _Part, file: Any) -> None:
        if _group_rows(file) != part.group_rows:
            raise self._reading.error("it changed while it was being read. Run the command again.")

    def _aligned(self, stored: pl.DataFrame, rows: int, part: _Part, columns: Sequence[str]) -> pl.DataFrame:
        """The columns with the types that all the files share, whether or not this one stores them."""
        found = (
            stored[name] if name in stored else pl.repeat(part.partitions.get(name), rows, eager=True).alias(name)
            for name in columns
        )
        return pl.DataFrame([column.cast(self.schema[column.name]) for column in found])


def _advance(cursor: _Cursor, start: int, stop: int) -> Iterator[pl.DataFrame]:
    while cursor.position < stop:
        batch = next(cursor.batches) if cursor.pending is None else cursor.pending
        used = min(batch.height, stop - cursor.position)
        if cursor.position + used > start:
            yield batch[max(0, start - cursor.position) : used]
        cursor.pending = batch[used:] if used < batch.height else None
        cursor.position += used


def _group_rows(file: Any) -> tuple[int, ...]:
    metadata = file.metadata
    rows = tuple(metadata.row_group(group).num_rows for group in range(metadata.num_row_groups))
    if sum(rows) != metadata.num_rows or min(rows, default=0) < 0:
        raise ValueError("its row counts disagree")
    return rows


def _no_rows(schema: Any) -> Any:
    """An empty batch; `Schema.empty_table` would import pandas."""
    return pa.RecordBatch.from_arrays([pa.nulls(0, field.type) for field in schema], schema=schema.remove_metadata())
