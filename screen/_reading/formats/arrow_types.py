"""Arrow data as Polars holds it, whatever types its columns have."""

import re
from typing import Any

import polars as pl
import pyarrow as pa

_WIDEST_DECIMAL = 38
_FIXED_OFFSET = re.compile(r"[+-]\d\d:?(\d\d)")


def as_frame(data: Any) -> pl.DataFrame:
    """A table or record batch. A column of a type that Polars lacks gets the nearest that it has."""
    data = data.replace_schema_metadata()
    for place, field in enumerate(data.schema):
        if not has_polars_type(field):
            data = data.set_column(place, field.name, _converted(data.column(place)))
    return pl.DataFrame(data)


def has_polars_type(field: Any) -> bool:
    """Whether Polars can read the column as it is stored."""
    return _nearest(field.type) == field.type and b"ARROW:extension:name" not in (field.metadata or {})


def _converted(column: Any) -> Any:
    try:
        if column.type == pa.uuid():
            return _spelled(column)
        return column.cast(_nearest(column.type))
    except pa.ArrowException:
        return _spelled(column)


def _spelled(column: Any) -> Any:
    return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.large_string())


def _nearest(kind: Any) -> Any:
    types = pa.types
    if isinstance(kind, pa.BaseExtensionType):
        return _nearest(kind.storage_type)
    if types.is_timestamp(kind) and (offset := _FIXED_OFFSET.fullmatch(kind.tz or "")):
        # Polars knows offsets of whole hours only. The instants stay the same.
        return kind if offset[1] == "00" else pa.timestamp(kind.unit, "UTC")
    if types.is_decimal(kind) and not (types.is_decimal128(kind) and 0 <= kind.scale <= kind.precision):
        fits = 0 <= kind.scale <= kind.precision <= _WIDEST_DECIMAL
        return pa.decimal128(kind.precision, kind.scale) if fits else pa.large_string()
    if types.is_union(kind) or types.is_interval(kind) or types.is_run_end_encoded(kind) or _is_list_view(kind):
        return pa.large_string()
    if types.is_dictionary(kind):
        return kind if _nearest(kind.value_type) == kind.value_type else _nearest(kind.value_type)
    return kind if all(has_polars_type(kind.field(place)) for place in range(kind.num_fields)) else pa.large_string()


def _is_list_view(kind: Any) -> bool:
    return bool(pa.types.is_list_view(kind) or pa.types.is_large_list_view(kind))
