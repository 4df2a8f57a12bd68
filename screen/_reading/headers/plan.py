"""Every decision about a source, made once, so that all its rows are read alike."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from screen._reading.headers.matches import Matches
from screen._reading.headers.matching import can_be, match_columns, refuse_transposed
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text
from screen._reading.values.numbers import Mark, choose_mark, marks_in, read_numbers
from screen._runtime.errors import quoted, suggestion
from screen._substances.columns import CANONICAL, FLAGS, HANSEN, IDENTITY, PARAMETERS, UNITS, in_canonical_order
from screen._substances.reading import Reading
from screen._substances.units import CALORIE_ROOT, PASCAL_ROOT, Unit, find_unit, units_of

SPHERE = (*HANSEN, "radius")
_ALL_OF_THE_SPHERE = "hansen"  # the key in `units` that stands for the four


class ColumnPlan(NamedTuple):
    name: str
    source: str
    kind: str  # "number", "flag", "text" or "carried"
    unit: Unit | None = None
    mark: Mark = Mark.UNKNOWN


@dataclass
class Plan:
    columns: list[ColumnPlan]
    needs_look_up: bool
    marks: Counter[str] = field(default_factory=Counter)  # the decimal marks seen in the number columns
    unsettled: dict[str, str] = field(default_factory=dict)


def make_plan(raw: RawTable, reading: Reading, *, look_up: bool, guess_units: bool = True) -> Plan:
    matches = match_columns(raw, reading)
    sources = matches.sources
    needs_look_up = look_up and PARAMETERS.isdisjoint(sources) and ("name" in sources or "cas" in sources)
    if needs_look_up:
        refuse_transposed(raw, matches, reading)

    schema = raw.table.schema
    typed_in = [column for column, source in sources.items() if column in UNITS and not schema[source].is_numeric()]
    own_marks = {column: marks_in(map(as_text, raw.pieces(sources[column]))) for column in typed_in}
    table_marks = sum(own_marks.values(), Counter[str]())
    marks = {column: choose_mark(in_column, table_marks, raw.separator) for column, in_column in own_marks.items()}
    if "," in table_marks:
        reading.facts["decimal mark"] = "both comma and point" if "." in table_marks else "comma"

    units = _stated_units(matches, reading)
    if guess_units and "delta_d" in sources and "delta_d" not in units:
        units = _guessed_units(raw, sources, marks.get("delta_d", Mark.UNKNOWN), reading) | units

    columns = {
        column: ColumnPlan(
            column, source, _kind(raw, column, source), units.get(column), marks.get(column, Mark.UNKNOWN)
        )
        for column, source in sources.items()
    }
    columns |= _carried_columns(raw, matches)
    plans = [columns[name] for name in in_canonical_order(columns)]
    reading.columns = [(plan.source, plan.name, _conversion(plan)) for plan in plans]
    return Plan(plans, needs_look_up, table_marks, matches.unsettled)


def unit_by_values(raw: RawTable, source: str, mark: Mark = Mark.UNKNOWN) -> Unit | None:
    """δD of nearly all matter lies between 12 and 23 MPa^0.5, which gives away a table in another unit."""
    sample = _bare_numbers(raw.sample(source), mark)
    if len(sample) and 11.5 <= sample.median() <= 5_000:  # type: ignore[operator]
        return None
    total = in_pascals = in_calories = below_any_liquid = 0
    for values in _whole_column(raw, source, mark):
        total += len(values)
        in_pascals += int(values.is_between(5_000, 40_000).sum())
        in_calories += int(values.is_between(5.5, 11.5).sum())
        below_any_liquid += int((values < 10).sum())
    if 2 * in_pascals > total:
        return PASCAL_ROOT
    return CALORIE_ROOT if 3 * in_calories > 2 * total and 2 * below_any_liquid > total else None


def _whole_column(raw: RawTable, source: str, mark: Mark) -> Iterator[pl.Series]:
    return (_bare_numbers(piece, mark) for piece in raw.pieces(source))


def _bare_numbers(cells: pl.Series, mark: Mark) -> pl.Series:
    """The numbers that have no unit beside them."""
    if cells.dtype.is_numeric():
        values = cells.cast(pl.Float64).to_numpy()
        return pl.Series(values[values == values])
    return read_numbers(as_text(cells), mark=mark).values.drop_nulls()


def _stated_units(matches: Matches, reading: Reading) -> dict[str, Unit]:
    """From the option or else the headers. A unit on one column of the sphere holds for those without one."""
    asked: dict[str, Unit] = {}
    for key, text in sorted(reading.units.items(), key=lambda item: item[0] != _ALL_OF_THE_SPHERE):
        columns = SPHERE if key == _ALL_OF_THE_SPHERE else (key,)
        if columns[0] not in matches.sources or not units_of(columns[0]):
            known = [column for column in matches.sources if units_of(column)]
            raise reading.error(
                f"a unit is given for {quoted(columns[0])}, but no such column of numbers was read."
                f"{suggestion(key, known)} Check the name, or map a column to it."
            )
        unit = find_unit(text, columns[0])
        if unit is None:
            choices = ", ".join(unit.label for unit in units_of(columns[0]))
            raise reading.error(f"{quoted(text)} is no unit of {columns[0]}. Choose from: {choices}.")
        asked |= dict.fromkeys(columns, unit)
    units = matches.units | asked
    shared = next((units[column] for column in HANSEN if column in units), None)
    units = (dict.fromkeys(SPHERE, shared) if shared else {}) | units
    converted: dict[str, list[str]] = {}
    for column in matches.sources:
        if column in units and units[column].converts:
            converted.setdefault(f"from {units[column].label} to {UNITS[column]}", []).append(column)
    if converted:
        changes = "; ".join(f"{', '.join(columns)} {change}" for change, columns in converted.items())
        reading.note("units", f"converted {changes}.")
    return units


def _guessed_units(raw: RawTable, sources: dict[str, str], mark: Mark, reading: Reading) -> dict[str, Unit]:
    unit = unit_by_values(raw, sources["delta_d"], mark)
    if unit is None:
        return {}
    reading.note(
        "guessed units",
        f"the Hansen values look like {unit.label} and were converted to MPa^0.5. "
        f"To keep them: {reading.remedy('units', f'{_ALL_OF_THE_SPHERE}=MPa')}",
    )
    return dict.fromkeys(SPHERE, unit)


def _kind(raw: RawTable, column: str, source: str) -> str:
    if column in UNITS:
        return "number"
    if column in IDENTITY:
        return "text"
    return "flag" if column in FLAGS and can_be(raw, source, column) else "carried"


def _carried_columns(raw: RawTable, matches: Matches) -> dict[str, ColumnPlan]:
    used = set(matches.sources.values()) - matches.also_carried
    carried: dict[str, ColumnPlan] = {}
    for source in raw.table.columns:
        if source in used:
            continue
        name = source
        # Left under its own header, it would be taken for the real column when the table is read again.
        if source in matches.set_aside or (source in CANONICAL and source not in ("liquid", "common")):
            name += "_original"
        while name in matches.sources or name in carried or (name != source and name in raw.table):
            name += "_original"
        carried[name] = ColumnPlan(name, source, "carried")
    return carried


def _conversion(plan: ColumnPlan) -> str:
    if plan.kind == "carried":
        return "carried along"
    return f"converted from {plan.unit.label}" if plan.unit and plan.unit.converts else ""
