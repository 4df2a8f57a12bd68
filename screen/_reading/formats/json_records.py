"""JSON records and JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

from screen._reading.formats.damage import refusing_damage
from screen._reading.formats.grid import from_records
from screen._reading.formats.layout import header_score
from screen._reading.formats.limits import MAX_CELLS, MAX_ROWS, USE_PARQUET
from screen._reading.raw_table import RawTable
from screen._runtime.errors import quoted
from screen._substances.reading import Reading

_GAP = re.compile(r"[\s\x1e]*")
_SHAPE = 'Write a list of records, such as [{"name": "acetone", "delta_d": 15.5, "delta_p": 10.4, "delta_h": 7.0}].'


def read_json(data: bytes, reading: Reading) -> RawTable:
    if data.count(b",") > MAX_CELLS or data.count(b"{") + data.count(b"[") > MAX_ROWS:
        raise reading.error(f"it is beyond the limit of {MAX_ROWS:,} records or {MAX_CELLS:,} values. {USE_PARQUET}")
    with refusing_damage("JSON", reading):
        documents = list(_documents(data.decode(), reading))
        reading.facts["format"] = "JSON" if len(documents) == 1 else "JSON Lines"
        records = _records_in(documents[0], reading) if len(documents) == 1 else documents
        return from_records((_cells(record, row, reading) for row, record in enumerate(records, 1)), reading)


def _documents(text: str, reading: Reading) -> Iterator[Any]:
    def without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            for key in (key for key, value in pairs if record[key] != value):
                raise reading.error(f"a record gives {quoted(key)} twice, with different values. Remove one.")
        return record

    # Numbers stay text, so that they are read like those of any other file.
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=without_repeated_keys, strict=False
    )
    position = 0
    while (position := _GAP.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise reading.error(
                f"line {error.lineno}, column {error.colno} is not valid JSON ({error.msg}). JSON has double quotes, "
                "no comments and no comma before a closing bracket; correct it there."
            ) from None
        yield document


def _records_in(document: Any, reading: Reading) -> list[Any]:
    """Besides a list of records: one wrapped in an object, records by name, columns, or a single record."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict):
        raise reading.error(f"it holds no table. {_SHAPE}")
    values = list(document.values())
    lists = [key for key, value in document.items() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if len(lists) > 1:
        raise reading.error(f"both {quoted(lists[0])} and {quoted(lists[1])} hold records. Give each its own file.")
    if lists:
        return document[lists[0]]
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [dict(zip(document["columns"], row, strict=True)) for row in document["data"]]
    if values and all(isinstance(value, list) for value in values):
        if header_score(list(document), reading) == 0 or len(set(map(len, values))) > 1:
            raise reading.error(f"its lists are not the columns of a table. {_SHAPE}")
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if values and all(isinstance(value, dict) for value in values):
        if header_score(list(document), reading) <= header_score(list(values[0]), reading):
            return [{"": key, **record} for key, record in document.items()]
        index = dict.fromkeys(key for column in values for key in column)
        return [{"": key} | {header: column.get(key) for header, column in document.items()} for key in index]
    return [document]


def _cells(record: Any, row: int, reading: Reading, prefix: str = "") -> dict[str, str | None]:
    """A nested object gives columns such as `hansen.d`, and a list gives text joined by semicolons."""
    if not isinstance(record, dict):
        raise reading.error(f"record {row} is {quoted(record)}, not an object. {_SHAPE}")
    cells: dict[str, str | None] = {}
    for key, value in record.items():
        if value is None or isinstance(value, str):
            cells[prefix + key] = value
        elif isinstance(value, dict):
            cells |= _cells(value, row, reading, f"{prefix}{key}.")
        elif isinstance(value, list) and all(isinstance(item, str) for item in value):
            cells[prefix + key] = ";".join(value)
        else:
            cells[prefix + key] = json.dumps(value, ensure_ascii=False)
    return cells
