"""The Arrow IPC file format."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import pyarrow as pa

from screen._writing.batches import as_table


def write_batches(stream: Any, batches: Iterable[Any], metadata: Mapping[str, str]) -> None:
    tables = map(as_table, batches)
    first = next(tables)
    with pa.ipc.new_file(stream, first.schema.with_metadata(metadata)) as writer:
        for table in chain([first], tables):
            writer.write_table(table)
