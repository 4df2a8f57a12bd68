"""Turn any source into a Library."""

import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from numbers import Real
from typing import Any

import polars as pl

from screen._reading.raw_table import RawTable
from screen._reading.typed_sources import (
    is_built_in,
    is_name,
    is_typed_substance,
    named_library,
)
from screen._reading.values.described import described_library, is_described
from screen._runtime.errors import InputError, quoted, some
from screen._runtime.forks import check_not_forked
from screen._runtime.storage import without_secrets
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN, in_canonical_order
from screen._substances.library import TEXT_TYPES, Library
from screen._substances.reading import Reading, Side

Units = str | Mapping[str, str] | None

_MOST_PATHS = 1000


def read_library(
    source: Any, *, sheet: str | int | None = None, mapping: Mapping[str, str] | None = None, units: Units = None
) -> Library:
    """Read a table of substances, and give it the canonical columns and units.

    Args:
        source: A file, a folder of Parquet files or a URL; a built-in library such as ``"builtin:solvents"``; one
            substance, as ``"PMMA"``, ``"67-64-1"``, ``"smiles:CCO"``, ``"60% acetone + 40% toluene"`` or
            ``"18.6,10.5,7.5"``; a Polars, pandas or Arrow table; or a list or Series of these.
        sheet: The sheet of a workbook, by name or by number from 1.
        mapping: The source's column for a canonical one, such as ``{"delta_d": "Dispersion"}``.
            An empty name says that the source has no such column.
        units: The unit of the Hansen parameters and radius (``"MPa"``, ``"Pa"`` or ``"cal"``),
            or units by column, such as ``{"boiling_point": "F"}``.

    Raises:
        ScreenError: The source is missing, damaged or ambiguous. The message says what settles it.
    """
    return load_library(source, sheet=sheet, mapping=mapping, units=units)


def load_library(
    source: Any,
    *,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: Units = None,
    look_up: bool = True,
    side: Side = None,
    measured: bool = False,
) -> Library:
    """`read_library`, for a caller that knows more.

    Without `look_up`, a table of bare names gets nothing from the built-ins. `side` decides a name that both a solid
    and a liquid go by. A table of `measured` rows loses its rows of means and spreads.
    """
    check_not_forked()
    has_options = sheet is not None or bool(mapping) or bool(units)
    if _is_ready(source):
        library = _ready_library(source, side)
        if has_options:
            raise InputError(
                "A sheet, mapping or unit applies to a file or table, not to a ready library or a name. Leave it out."
            )
        return library
    if (cells := _as_column(source)) is not None:
        source = cells.to_list() if _lists_libraries(cells) else cells
    if isinstance(source, list | tuple) and source and all(isinstance(item, Real) for item in source):
        source = ",".join(map(str, source))
    if isinstance(source, list | tuple) and not _is_records(source):
        options: dict[str, Any] = {"sheet": sheet, "mapping": mapping, "units": units, "look_up": look_up}
        return _joined(list(_parts(source, side, options | {"measured": measured})))

    is_path = isinstance(source, str | os.PathLike)
    is_typed = is_typed_substance(source)
    reading = Reading(
        without_secrets(source) if is_path else "the table",
        is_path and not is_typed,
        sheet,
        _checked_pairs("mapping", mapping or {}, "{'delta_d': 'Dispersion'}"),
        _checked_pairs("units", {"hansen": units} if isinstance(units, str) else units or {}, "{'boiling_point': 'F'}"),
        side,
        measured,
    )
    raw = _typed_substance(source, reading) if is_typed else _read_raw(source, reading)
    if sheet is not None and "sheet" not in reading.facts:
        raise reading.error("this is not a workbook, so it has no sheets. Leave the sheet out.")
    return _canonical(raw, reading, look_up=look_up, guess_units=not is_typed)


def _is_ready(source: Any) -> bool:
    return isinstance(source, Library) or is_built_in(source) or is_name(source)


def _ready_library(source: Library | str, side: Side) -> Library:
    if isinstance(source, Library):
        return source
    if is_built_in(source):
        return builtin(source)
    return described_library(source) if is_described(source) else named_library([source], side)


def _parts(sources: Sequence[Any], side: Side, options: dict[str, Any]) -> Iterator[Library]:
    """Neighbouring names are looked up together."""
    for are_names, run in groupby(sources, lambda source: is_name(source) and not is_described(source)):
        if are_names:
            yield named_library(list(run), side)
        else:
            yield from (load_library(part, side=side, **({} if _is_ready(part) else options)) for part in run)


def _as_column(source: Any) -> pl.Series | None:
    """A Polars or pandas Series, a pandas Index, or a NumPy or Arrow array, if it holds text."""
    package = type(source).__module__.partition(".")[0]
    if package in ("pandas", "numpy") and getattr(source, "ndim", 0) == 1 and source.dtype.kind in "OUT":
        cells = [cell if isinstance(cell, str) else None for cell in source]
        return pl.Series(str(getattr(source, "name", None) or ""), cells, pl.String) if any(cells) else None
    if package == "pyarrow" and hasattr(source, "type"):
        source = pl.Series(source)
    is_text = isinstance(source, pl.Series) and source.dtype in TEXT_TYPES
    return source.cast(pl.String) if is_text else None


def _lists_libraries(cells: pl.Series) -> bool:
    """Any other column is a table of names, in which one that is not known stays as a row."""
    head = cells.head(_MOST_PATHS).drop_nulls()
    return any(is_built_in(cell) or is_typed_substance(cell) or os.path.isfile(cell) for cell in head)


def _is_records(items: Sequence[Any]) -> bool:
    return bool(items) and all(isinstance(item, Mapping) for item in items)


def _checked_pairs(option: str, pairs: Any, example: str) -> dict[str, str]:
    if not isinstance(pairs, Mapping):
        raise InputError(f"{option} must be a dict such as {example}, not {quoted(pairs)}.")
    return {str(column).strip(): "" if value is None else str(value) for column, value in pairs.items()}


def _typed_substance(text: str, reading: Reading) -> RawTable:
    values = [float(part.replace("−", "-")) for part in text.split(",")]
    if len(values) not in (3, 4) or not all(abs(value) < float("inf") for value in values):
        raise reading.error("a typed substance is three or four finite numbers: δD,δP,δH and perhaps a radius.")
    if len(values) == 4 and values[3] <= 0:
        raise reading.error("the radius of a typed substance must be above zero. Correct it, or leave it out.")
    reading.facts["format"] = "typed substance"
    columns = {column: [value] for column, value in zip((*HANSEN, "radius"), values, strict=False)}
    return RawTable(pl.DataFrame({"name": [text.strip()], **columns}))


# The built-ins are canonical already, so the modules below are imported only for a user's own source.


def _read_raw(source: Any, reading: Reading) -> RawTable:
    if reading.is_file:
        from screen._reading.formats.files import read_file

        return read_file(os.fspath(source), reading)
    from screen._reading.formats.in_memory import read_in_memory

    return read_in_memory(source, reading)


def _canonical(raw: RawTable, reading: Reading, *, look_up: bool, guess_units: bool) -> Library:
    from screen._reading.convert import convert
    from screen._reading.headers.plan import make_plan

    if reading.measured:
        from screen._reading.headers.side_by_side import refuse_tables_side_by_side
        from screen._reading.summary_rows import drop_summary_rows

        reading.headers = list(map(raw.header, raw.table.columns))
        refuse_tables_side_by_side(raw, reading)
        drop_summary_rows(raw, reading)
    reading.shown_rows = raw.shown_rows
    plan = make_plan(raw, reading, look_up=look_up, guess_units=guess_units)
    library = convert(raw, plan, plan.columns, reading)
    if plan.needs_look_up:
        from screen._reading.look_up import with_built_in_values

        library = with_built_in_values(library)
    reading.announce()
    return library


def _joined(parts: Sequence[Library]) -> Library:
    if not parts:
        raise InputError("The list of sources is empty. Give at least one file, table or built-in library.")
    if len(parts) == 1:
        return parts[0]
    table = pl.concat(_with_agreeing_types([part.table for part in parts]), how="diagonal_relaxed")
    return Library(
        table[in_canonical_order(table.columns)],
        some([part._label for part in parts]),
        {column: error for part in reversed(parts) for column, error in part._unreadable.items()},
        [reading for part in parts for reading in part._readings],
    )


def _with_agreeing_types(tables: list[pl.DataFrame]) -> list[pl.DataFrame]:
    """A carried column that is one kind of thing here and another there becomes text."""
    kinds: dict[str, set[object]] = {}
    for table in tables:
        for column in table:
            kinds.setdefault(column.name, set()).add("number" if column.dtype.is_numeric() else column.dtype)
    mixed = {name for name, seen in kinds.items() if len(seen - {pl.Null}) > 1}
    if not mixed:
        return tables
    from screen._reading.values.cells import as_text

    return [pl.DataFrame([as_text(column) if column.name in mixed else column for column in table]) for table in tables]
