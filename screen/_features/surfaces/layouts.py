"""Read a table of angles, however it is laid out, into one row for each drop.

Long: a column of liquids, one or more of angles, and perhaps one of solids.
Wide: a row for each solid and a column for each liquid, or the other way round.
"""

import re
from typing import NamedTuple

import polars as pl

from screen._features.surfaces.angle_columns import drops_in, with_unheaded_drops
from screen._features.surfaces.headings import Heading, liquid_headings, read_headings
from screen._reading.measurements import (
    Directory,
    first_spellings,
    headers,
    holds_numbers,
    is_mapped,
    labels,
    liquid_column,
    names_in,
    own_columns,
    role_column,
)
from screen._reading.replicates import counts_replicates, is_incidental, is_setting
from screen._runtime.errors import InputError, counted, notice, quoted, some
from screen._substances.columns import CANONICAL
from screen._substances.library import Library, shown_row
from screen._substances.no_match import close_names, why_no_match

# Goniometers add the surrounding phase, and whose components they use.
_INSTRUMENT_REMARK = re.compile(r"(?i)(\s*\((air|[^()]* et al\.?[^()]*)\))+$")

_OTHER_ANGLE = re.compile("(?i)slid|roll|shed")

_LAYOUTS = (
    "Give the columns solid, liquid and angle, or a row for each solid and a column for each liquid. "
    "--map angle=HEADER names a column, and --liquids adds liquids that are not built in."
)


class AngleTable(NamedTuple):
    drops: pl.DataFrame  # row, solid (null if the table names none), kind, liquid, angle, spread
    other_columns: list[str]
    rows_are_liquids: bool  # so that a row may describe its liquid
    unread_columns: list[str]  # numbers that may be the angles of a liquid that is not known


def read_angles(library: Library, liquids: Directory, unit: str | None) -> AngleTable:
    table, written = library.table, headers(library)
    if table.is_empty():
        raise InputError(f"{library._label} holds no angles. {_LAYOUTS}")
    solid = role_column(library, "solid")
    liquid = role_column(library, "liquid")
    # In German, "Probe" is the sample.
    if liquid and written[liquid].lower() == "probe" and not liquid_column(library, liquids, [liquid]):
        liquid = liquid_column(library, liquids, own_columns(library)) or liquid
    rest = [column for column in own_columns(library) if column not in (solid, liquid)]
    others = {column: written[column] for column in rest if column not in CANONICAL}
    headings = read_headings(others)
    if is_mapped(library, "angle"):
        headings = {"angle": Heading("", says_angle=True)} | {
            column: heading for column, heading in headings.items() if heading.part == "spread" and column != "angle"
        }
        rest = [column for column in rest if column not in others or not read_headings(others)[column].says_angle]
    spreads = {column: heading for column, heading in headings.items() if heading.part == "spread"}
    bare = {column: heading for column, heading in headings.items() if not heading.subject and column not in spreads}

    may_be_wide = liquid is None and not any(heading.says_angle for heading in bare.values())
    if may_be_wide and (headed := liquid_headings(others, headings, liquids)):
        return _wide(library, headed, headings, solid, rest, liquids, unit)
    liquid = liquid or liquid_column(library, liquids, [column for column in rest if column not in bare])
    liquid = liquid or ("name" if bare and "name" in rest else "cas" if "cas" in table else None)
    if liquid is None:
        raise InputError(f"{library._label} names no liquid that is known. {_LAYOUTS}")
    rest = [column for column in rest if column != liquid]
    headings = {column: heading for column, heading in headings.items() if column not in (liquid, *spreads)}

    if not bare and not solid and (by_solid := _solid_headings(library, headings)):
        listed = list(dict.fromkeys(heading.subject for heading in by_solid.values()))
        notice(f"{library._label}: read each of these columns as a solid: {some(listed, shown=8)}.")
        spreads = {column: heading._replace(subject=heading.numbered_subject) for column, heading in spreads.items()}
        columns = {column: heading for column in rest if (heading := by_solid.get(column) or spreads.get(column))}
        drops = drops_in(library, columns, unit).rename({"subject": "solid"})
    else:
        chosen = with_unheaded_drops(library, _angle_headings(library, headings, bare))
        columns = _with_spreads(read_headings(others), chosen)
        drops = _named(library, drops_in(library, columns, unit), "solid", solid or _spare_name(library, rest))
    drops = _named(library, drops, "liquid", liquid)
    plain_names = {name: _without_remark(name, liquids) for name in drops["liquid"].drop_nulls().unique()}
    drops = drops.with_columns(pl.col("liquid").replace(plain_names))
    says_angle = [column for column, heading in headings.items() if heading.says_angle or not heading.subject]
    rest = [column for column in rest if column not in (*columns, *spreads, *says_angle)]
    return AngleTable(_measured(library, drops), rest, True, [])


def _wide(
    library: Library,
    columns: dict[str, Heading],
    headings: dict[str, Heading],
    solid: str | None,
    rest: list[str],
    liquids: Directory,
    unit: str | None,
) -> AngleTable:
    written = headers(library)
    if guessed := [
        f"{quoted(written[column])} as {heading.subject}"
        for column, heading in columns.items()
        if heading.subject.lower() not in written[column].lower().replace("_", " ")
    ]:
        notice(f"{library._label}: read {some(guessed, shown=6)}.")
    columns = _with_spreads(headings, with_unheaded_drops(library, columns))
    drops = drops_in(library, columns, unit).rename({"subject": "liquid"})
    rest = [column for column in rest if column not in columns]
    drops = _named(library, drops, "solid", solid or _spare_name(library, rest))
    unread = [
        column
        for column in rest
        if column in headings
        and holds_numbers(library.table[column])
        and not (is_incidental(written[column]) or headings[column].part == "spread")
        and (not is_setting(written[column]) or liquids.known(written[column].split()[:1]))
    ]
    # The angles of a misspelt liquid differ from drop to drop, but are no condition.
    not_conditions = [
        column
        for column in unread
        if headings[column].says_angle or close_names(headings[column].subject, liquids.names)
    ]
    return AngleTable(
        _measured(library, drops), [column for column in rest if column not in not_conditions], False, unread
    )


def tell_unread(library: Library, columns: list[str], liquids: Directory) -> None:
    if columns:
        written = {column: headers(library)[column] for column in columns}
        hint = why_no_match(read_headings(written)[columns[0]].subject, liquids.indexes[-1])
        notice(f"Left out, as no liquid has that name: the column {some(list(map(quoted, written.values())))}.{hint}")


def _with_spreads(headings: dict[str, Heading], chosen: dict[str, Heading]) -> dict[str, Heading]:
    """The chosen columns, and each spread without a subject that stands right after one of them."""
    result = {}
    for before, column in zip([None, *headings], headings, strict=False):
        if column in chosen:
            result[column] = chosen[column]
        elif before in chosen and headings[column].part == "spread" and not headings[column].subject:
            result[column] = Heading("", part="spread")
    return result


def _solid_headings(library: Library, headings: dict[str, Heading]) -> dict[str, Heading]:
    """The columns of a table that has one for each solid; none if its columns are kinds of angle."""
    written = headers(library)
    numeric = {
        column: heading._replace(subject=heading.numbered_subject, number=None)
        for column, heading in headings.items()
        if holds_numbers(library.table[column]) and not (is_incidental(written[column]) or is_setting(written[column]))
    }
    return {} if sum(heading.says_angle for heading in numeric.values()) == 1 else numeric


def _angle_headings(library: Library, headings: dict[str, Heading], bare: dict[str, Heading]) -> dict[str, Heading]:
    """The columns of angles in a long table. Without a plain one, what each header adds is a kind of angle."""
    written = headers(library)
    qualified = {
        column: heading._replace(subject="", kind=f"{heading.subject.strip('()[]')} {heading.kind}".strip())
        for column, heading in headings.items()
        if heading.says_angle
        and not (is_incidental(written[column]) or _OTHER_ANGLE.search(written[column]))
        and holds_numbers(library.table[column])
    }
    found = {column: heading for column, heading in bare.items() if not heading.kind} or bare or qualified
    if not found:
        raise InputError(f"{library._label} has no column of angles. {_LAYOUTS}")
    if unused := [quoted(written[column]) for column in bare | qualified if column not in found]:
        notice(f"{library._label}: left out {some(unused)}. --map angle=HEADER chooses the column of angles.")
    replicates = [written[column] for column, heading in found.items() if not heading.part]
    if len(kinds := dict.fromkeys(heading.kind for heading in found.values())) > 1:
        notice(f"{library._label}: each kind of angle is fitted apart: {some(list(kinds))}.")
    elif len(replicates) > 1:
        notice(f"{library._label}: read these columns as replicates: {some(replicates)}.")
    return found


def _spare_name(library: Library, rest: list[str]) -> str | None:
    """Under a header that we do not know, the first column of distinct words names the solids."""
    header = headers(library)["name"]
    source = next((column for column in rest if headers(library)[column] == header), None)
    if source is None or not labels(library, "name").count() or counts_replicates(library, source):
        return None
    return source


def _named(library: Library, drops: pl.DataFrame, role: str, column: str | None) -> pl.DataFrame:
    if column is None:
        return drops.with_columns(pl.lit(None, pl.String).alias(role))
    needed = pl.int_range(len(library), eager=True).is_in(drops.drop_nulls("angle")["row"].cast(pl.Int64).implode())
    return drops.with_columns(names_in(library, column, needed).gather(drops["row"]).alias(role))


def _without_remark(name: str, liquids: Directory) -> str:
    return name if liquids.home(name) else _INSTRUMENT_REMARK.sub("", name)


def _measured(library: Library, drops: pl.DataFrame) -> pl.DataFrame:
    measured = drops.drop_nulls("angle")
    if measured.is_empty():
        raise InputError(f"{library._label} holds no angles. {_LAYOUTS}")
    if blank := sorted(set(drops["row"]) - set(measured["row"])):
        rows = some([shown_row(library, row) for row in blank])
        notice(f"{library._label}: left out {counted(len(blank), 'row')} without an angle: row {rows}.")
    return measured.select("row", "kind", "liquid", "angle", "spread", solid=first_spellings(measured["solid"]))
