"""Carry out a plan: turn raw rows into canonical ones."""

import math
from collections.abc import Sequence

import polars as pl

from screen._reading.headers.plan import ColumnPlan, Plan
from screen._reading.headers.spellings import meaning_of
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text, read_flags, with_inferred_type
from screen._reading.values.doubts import report_dates_as_cas, report_odd_values, report_summary_row
from screen._reading.values.numbers import Numbers, could_be_either, is_missing, read_numbers
from screen._reading.values.positions import position_names
from screen._runtime.errors import counted, quoted
from screen._substances.columns import HANSEN, UNITS
from screen._substances.hazards import with_hazard
from screen._substances.library import Library
from screen._substances.reading import Reading
from screen._substances.units import Unit

# Conversions are rounded to this many figures, so that 15500 Pa^0.5 is exactly the 15.5 of a clean file.
_FIGURES = 12


def convert(raw: RawTable, plan: Plan, columns: Sequence[ColumnPlan], reading: Reading, start: int = 0) -> Library:
    """The library of `columns`, for raw rows that begin at position `start` of their source."""
    converted: dict[str, pl.Series] = {}
    unreadable = dict(plan.unsettled)
    for column in columns:
        cells = raw.table.get_column(column.source)
        values, bad = _convert_column(cells, column, raw, plan, reading)
        converted[column.name] = values if values.name == column.name else values.alias(column.name)
        if bad is not None and len(bad):
            problem = _describe(cells, bad, column, raw, converted.get("name"))
            if column.name in HANSEN:
                raise reading.error(problem)
            unreadable[column.name] = f"{reading.label}: {problem}"
            first = f"{quoted(cells[bad[0]])} in row {raw.row_number(bad[0])}"
            reading.note(
                column.name, f"{column.name} is left empty in {counted(len(bad), 'row')}, for text like {first}."
            )
    names = _complete_names(converted.pop("name", None), converted.get("cas"), start, raw.table.height)
    table = pl.DataFrame([names, *converted.values()])

    report_odd_values(table, raw, reading)
    if raw.from_text:
        report_summary_row(table, raw, reading)
    cas = next((column.source for column in columns if column.name == "cas"), None)
    if cas and (raw.from_text or plan.needs_look_up or raw.table.schema[cas].is_temporal()):
        report_dates_as_cas(table, raw, reading)
    return Library(with_hazard(table), reading.label, unreadable, [reading])


def _convert_column(
    cells: pl.Series, column: ColumnPlan, raw: RawTable, plan: Plan, reading: Reading
) -> tuple[pl.Series, pl.Series | None]:
    """The values, and the positions of any cells that could not be read."""
    if column.kind == "number":
        return _convert_numbers(cells, column, reading)
    if column.kind == "flag":
        return (cells, None) if cells.dtype == pl.Boolean else read_flags(cells)
    if column.kind == "text":
        return _identifiers(cells, column.name) if raw.from_text else as_text(cells), None
    return with_inferred_type(cells, plan.marks, raw.separator) if raw.from_text else cells, None


def _convert_numbers(cells: pl.Series, column: ColumnPlan, reading: Reading) -> tuple[pl.Series, pl.Series | None]:
    if not cells.dtype.is_numeric():
        numbers = read_numbers(as_text(cells), column.name, column.mark)
        return _with_cell_units(numbers, column, reading), numbers.unreadable
    values = cells if cells.dtype in (pl.Float64, pl.Float32) else cells.cast(pl.Float64)
    values = _in_our_unit(values, column.unit)
    # One fast sum shows that no value is NaN or infinite.
    if math.isfinite(values.sum()):
        return values, None
    infinite = values.is_infinite().arg_true()
    return values.fill_nan(None).scatter(infinite, None), infinite


def _with_cell_units(numbers: Numbers, column: ColumnPlan, reading: Reading) -> pl.Series:
    """A unit in a cell outranks that of its column."""
    values = _in_our_unit(numbers.values, column.unit).clone()
    for unit, positions in numbers.cell_units.items():
        values = values.scatter(positions, _in_our_unit(numbers.values.gather(positions), unit))
        if unit.converts:
            change = f"from {unit.label} to {UNITS[column.name]}"
            reading.note(
                f"{column.name} {change}", f"converted {counted(len(positions), 'cell')} of {column.name} {change}."
            )
    return values


def _in_our_unit(values: pl.Series, unit: Unit | None) -> pl.Series:
    if unit is None or not unit.converts:
        return values
    values = values.cast(pl.Float64)
    if unit.shift:
        values = (values + unit.shift).round(10)
    return (values * unit.scale).round_sig_figs(_FIGURES)


def _identifiers(cells: pl.Series, column: str) -> pl.Series:
    """Names are kept whatever they are, and so are SMILES such as `N`; a dash there or in `cas` is a blank."""
    cells = as_text(cells)
    if column == "cas":
        # ="67-64-1" is how people keep Excel from making a date of it.
        cells = cells.str.replace(r"""^(?:="(.*)"|'(.*))$""", "${1}${2}").str.replace_all("[‐‑‒–−]", "-")
    if column in ("cas", "smiles"):
        cells = cells.clone().scatter(is_missing(cells).arg_true(), None)
    return cells


def _complete_names(names: pl.Series | None, cas: pl.Series | None, start: int, rows: int) -> pl.Series:
    if names is None:
        names = cas
    elif cas is not None and names.has_nulls():
        names = names.zip_with(names.is_not_null(), cas)
    if names is None:
        names = position_names(start, start + rows)
    elif names.has_nulls():
        names = names.zip_with(names.is_not_null(), position_names(start, start + rows))
    return names.alias("name")


def _describe(cells: pl.Series, bad: pl.Series, column: ColumnPlan, raw: RawTable, names: pl.Series | None) -> str:
    position = bad[0]
    cell = as_text(cells.slice(position, 1))[0]
    name = names[position] if names is not None else None
    where = f"row {raw.row_number(position)}{f' ({quoted(name)})' if name else ''}, column {quoted(column.source)}"
    if column.source != column.name:
        where += f" ({column.name})"
    more = f" So do {counted(len(bad) - 1, 'more row')}." if len(bad) > 2 else ""
    if column.kind == "flag":
        return f"{where} holds {quoted(cell)}, which is neither true nor false.{more} Write one, or leave it empty."
    if (meaning := meaning_of(cell)) and meaning.column in HANSEN and len(cell) > 1:
        return f"{where} holds {quoted(cell)}, as if another table began. Give each table its own file or sheet."
    if could_be_either(cell):
        return (
            f"{where} holds {quoted(cell)}, whose mark may set off decimals or thousands. "
            "Write it without a thousands mark, and with the decimal mark of the other rows."
        )
    return f"{where} holds {quoted(cell)}, which is not a finite number.{more} Write one number, or leave it empty."
