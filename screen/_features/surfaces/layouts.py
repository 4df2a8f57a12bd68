"""Read a table of angles, however it is laid out, into one row for each measurement.

Long: a column of liquids, one or more of angles, and perhaps one of solids.
Wide: a row for each solid and a column for each liquid, or the other way round.
"""

import re
from collections.abc import Callable

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import Directory, angles, cell_error, headers
from screen._reading.values.cells import as_text
from screen._runtime.errors import InputError, counted, notice, quoted, some, suggestion
from screen._substances.columns import CANONICAL
from screen._substances.library import Library, shown_row
from screen._substances.names import name_keys

_ROLE_HEADERS = {
    "solid": re.compile("(solid|sample|polymer|surface|substrate|material|coating|film|specimen)s?(name|id)?"),
    "liquid": re.compile("(test|probe)?(liquid|solvent|fluid|probe)s?(name)?"),
}
_ANGLE_WORDS = re.compile(r"(?i)(?<![a-z])(contact[\s_-]*angles?|angles?|theta|θ|ca|deg(rees?)?)(?![a-z])|[°º]")
# Such as "water 2", "water.1" or "drop #3". The reader numbers repeated headers in the same way.
_REPLICATE = re.compile(r"(?i)(^|[\s_.#(-]+|(?<=[a-z]))((rep(licate)?|drop|run|trial|measurement)[\s_#]*)?\d+\)?$")
# Such as "water SD": the spread of the angles beside it.
_SPREAD = re.compile(r"(?i)(?<![a-z])(sd|std|st\.?\s?dev|standard[\s_](deviation|error))(?![a-z])")

_LAYOUTS = (
    "Give the columns solid, liquid and angle, or a row for each solid and a column for each liquid. "
    "--map angle=HEADER names a column, and --liquids adds liquids that are not built in."
)


def read_angles(library: Library, liquids: Directory, lone_solid: str) -> pl.DataFrame:
    """`solid`, `liquid` and `angle`, with the `row` that describes the liquid if the table has a row for it."""
    table, written = library.table, headers(library)
    if table.is_empty():
        raise InputError(f"{library._label} holds no angles. {_LAYOUTS}")
    solid, liquid = (_role_column(table, written, role) for role in _ROLE_HEADERS)
    others = [column for column in table.columns if column not in (*CANONICAL, solid, liquid)]
    if spreads := [column for column in others if _SPREAD.search(column)]:
        notice(f"{library._label}: left out as spreads, not angles: {some(list(map(quoted, spreads)))}.")
        others = [column for column in others if column not in spreads]
    angle_columns = [column for column in others if not _subject(column)]
    is_named = table["name"].to_list() != [f"#{row}" for row in range(table.height)]
    spare_name = (
        "name"
        if is_named and written["name"] not in (written.get(column or "") for column in (solid, liquid))
        else None
    )

    def melted(columns: list[str], **names: Callable[[str], pl.Series | str]) -> pl.DataFrame:
        return _melted(
            library, {column: {role: name_of(column) for role, name_of in names.items()} for column in columns}
        )

    def named_by(column: str | None) -> Callable[[str], pl.Series | str]:
        return lambda angle: _names(library, column, angle) if column else lone_solid

    headed = {column: name for column in others if (name := _liquid_in(column, liquids))}
    if headed and liquid is None and not angle_columns:
        _tell_unused([column for column in others if column not in headed], table, liquids)
        return melted(list(headed), solid=named_by(solid or spare_name), liquid=headed.__getitem__).drop("row")
    if liquid is None and spare_name and (angle_columns or any(map(liquids.home, table["name"].head(20)))):
        liquid, spare_name = spare_name, None
    if liquid is None and "cas" in table:
        liquid = "cas"
    if liquid is None:
        raise InputError(f"{library._label} names no liquid that is known. {_LAYOUTS}")

    qualified = [column for column in others if _ANGLE_WORDS.search(column)]
    numeric = _number_columns(table, others)
    if numeric and not (angle_columns or solid or len(qualified) == 1 or any(map(_is_kind_of_angle, qualified))):
        notice(f"{library._label}: read each of these columns as a solid: {some(numeric)}.")
        return melted(numeric, solid=lambda column: _subject(column, numbered=True), liquid=named_by(liquid))
    angle_columns = angle_columns or qualified
    if not angle_columns or (len(angle_columns) > 1 and any(map(_subject, angle_columns))):
        problem = f"could have its angles in {some(qualified)}" if qualified else "has no column of angles"
        raise InputError(f"{library._label} {problem}. {_LAYOUTS}")
    if len(angle_columns) > 1:
        notice(f"{library._label}: read these columns as replicates: {some(angle_columns)}.")
    return melted(angle_columns, solid=named_by(solid or spare_name), liquid=named_by(liquid))


def _role_column(table: pl.DataFrame, written: dict[str, str], role: str) -> str | None:
    if role in table and table.schema[role] != pl.Boolean:
        return role
    # From Arrow, names may come as categories.
    is_text = {column: kind in (pl.String, pl.Categorical, pl.Enum) for column, kind in table.schema.items()}
    fitting = [column for column, header in written.items() if _ROLE_HEADERS[role].fullmatch(letters(plain(header)))]
    # Samples may be numbered, but other numbers under a header such as "film" are the angles on it.
    named = [header for header in fitting if is_text[header] or plain(header).startswith(("sample", "specimen"))]
    # `name` comes first, but has its blanks filled in.
    return min(named, key=lambda column: column == "name", default=None)


def _subject(header: str, numbered: bool = False) -> str:
    """What a header says besides "angle", the unit and, unless it is to stay `numbered`, a replicate's number."""
    text = re.sub(r"[(\[][\s,]*[)\]]", "", _ANGLE_WORDS.sub("", header)).strip(" _-/,")
    return text if numbered else _REPLICATE.sub("", text).strip(" _-/,")


def _is_kind_of_angle(header: str) -> bool:
    return re.search("(?i)adv|rec|static|left|right|mean", header) is not None


def _liquid_in(header: str, liquids: Directory) -> str | None:
    bare = _subject(header)
    readings = (header, _subject(header, numbered=True), bare, bare.strip("()[]"), bare.replace("_", " "))
    return next(filter(liquids.home, readings), None)


def _number_columns(table: pl.DataFrame, columns: list[str]) -> list[str]:
    def holds_numbers(cells: pl.Series) -> bool:
        return cells.dtype.is_numeric() or 2 * as_text(cells).str.contains(r"^\s*[0-9]").sum() > cells.count()

    return [column for column in columns if holds_numbers(table[column])]


def _tell_unused(columns: list[str], table: pl.DataFrame, liquids: Directory) -> None:
    if numeric := _number_columns(table, columns):
        hint = suggestion(_subject(numeric[0]), liquids.names)
        notice(f"Left out, as no liquid has that name: the column {some(list(map(quoted, numeric)))}.{hint}")


def _names(library: Library, column: str, angle: str) -> pl.Series:
    names = library.table[column].cast(pl.String).str.strip_chars()
    blank = names.is_null() | (names == "") | (names == "#" + pl.int_range(len(names), eager=True).cast(pl.String))
    for row in (blank & angles(library, angle).is_not_null()).arg_true().head(1):
        raise cell_error(library, row, column, "is empty beside an angle. Give every row its name.")
    return names


def _melted(library: Library, columns: dict[str, dict[str, pl.Series | str]]) -> pl.DataFrame:
    """One table from columns of angles, each with its solids and liquids."""
    parts = [
        pl.DataFrame({**names, "angle": angles(library, column)}).with_row_index("row")
        for column, names in columns.items()
    ]
    everything = pl.concat(parts).sort("row", maintain_order=True)
    measured = everything.drop_nulls("angle")
    if measured.is_empty():
        raise InputError(f"{library._label} holds no angles. {_LAYOUTS}")
    if blank := sorted(set(everything["row"]) - set(measured["row"])):
        rows = some([shown_row(library, row) for row in blank])
        notice(f"{library._label}: left out {counted(len(blank), 'row')} without an angle: row {rows}.")
    # "PMMA" and "pmma" are one solid, under its first spelling.
    return measured.with_columns(key=name_keys(measured["solid"])).select(
        "row", "liquid", "angle", pl.col("solid").first().over("key")
    )
